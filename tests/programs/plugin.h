/* What a plug-in that holds the static library offers its host, under the name "plugin". */
#ifndef TESTS_PLUGIN_H
#define TESTS_PLUGIN_H

enum plugin_ending {
    PLUGIN_DESTROYS,  /* its destructor uses and destroys its pool */
    PLUGIN_LEAKS,     /* its pool is never destroyed */
    PLUGIN_JOINS,     /* as the first, and its destructors join threads and free their blocks */
    PLUGIN_ONLY_LATE, /* its last destructor makes its first pool */
    PLUGIN_ENDINGS
};

struct plugin {
    void (*start)(enum plugin_ending ending);
    void (*use)(void); /* leaves the calling thread with a cache */
};

#endif
