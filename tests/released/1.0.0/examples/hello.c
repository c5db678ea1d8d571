#include <quadpool.h>
#include <stdio.h>

int main(void)
{
    quadpool *pool = quadpool_create(&(struct quadpool_config){.capacity = 1 << 20});
    if (!pool)
        return 1;
    void *first = quadpool_alloc(pool, 700000, QUADPOOL_NOWAIT);
    if (!quadpool_alloc(pool, 700000, QUADPOOL_MSEC(10))) /* waits for another thread to free */
        puts("still full after 10 ms");
    quadpool_free(pool, first);
    quadpool_destroy(pool);
    return first ? 0 : 1;
}
