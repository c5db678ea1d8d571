/* Mach-O does not order the constructors of different object files by priority. They run in the
 * order of the link, so a static library's come after the program's. Under the model, the compiler
 * reads this before every source. */
#define constructor(priority) constructor
