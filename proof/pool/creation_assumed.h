/* What is assumed of the calls that creation makes to the system and to the rest of the process. */

/* clang-format off */

/*@ assigns \nothing;
    ensures is_page_size(\result); */
size_t quadpool_os_page_size(void);

/* WP's memory is typed, so it cannot see that zeroed bytes are zeroes of every type. */
/*@ requires \valid_read(config) && \valid_read(layout) && sizeof(quadpool) <= layout->size;
    assigns \nothing;
    ensures \result != \null ==>
        \valid(\result) && \valid((char *)\result + (0 .. layout->size - 1)) &&
        APART(\result, config) && APART(\result, layout) &&
        (config->name == \null || APART(\result, config->name)) &&
        has_zeroed_fields(\result) && has_zeroed_rest(\result, layout->size); */
static quadpool *obtain_bookkeeping(const struct quadpool_config *config, const struct layout *layout);

/*@ assigns \nothing;
    ensures MEMORY_IS_A_RANGE(\result, size); */
void *quadpool_os_map(size_t size, size_t alignment);

/* These write only to what no proved code reads. */
/*@ assigns \nothing; */ void quadpool_os_unmap(void *memory, size_t size);
/*@ assigns \nothing; */ bool quadpool_os_mutex_init(struct os_mutex *mutex);
/*@ assigns \nothing; */ void quadpool_os_mutex_destroy(struct os_mutex *mutex);
/*@ assigns \nothing; */ bool quadpool_watch_forks(void);
/*@ assigns \nothing; */ bool quadpool_watch_exits(void);
/*@ assigns \nothing; */ bool quadpool_pools_cover(const void *address);

/* No memory checker is watching. */
/*@ assigns \nothing;
    ensures \result == \null; */
char *quadpool_checker_provide(struct checker *checker, size_t capacity, size_t alignment);
/*@ assigns \nothing; */
void quadpool_checker_attach(struct checker *checker, char *memory, size_t capacity, bool cached);

/* It links the pool to the others and gives it its serial numbers, which are arbitrary here. */
/*@ requires is_new_pool(pool, (struct buddy *)pool->space.state);
    assigns \nothing; */
void quadpool_pools_add(quadpool *pool);
