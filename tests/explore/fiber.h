/* Coroutines whose whole state, registers included, lies between their stack pointer and the top
 * of their stack. So copying those bytes saves a thread, and comparing them compares threads. */
#ifndef EXPLORE_FIBER_H
#define EXPLORE_FIBER_H

/* The stack pointer of a new fiber. The top is 16-aligned, and entry never returns. */
char *fiber_new(char *top, void (*entry)(void));

/* Stores the caller's stack pointer in *from, and goes on with another. */
void fiber_switch(char **from, char *to);

#endif
