/* What a compiled program has taken from the released headers. abi.sh compiles this file to
 * assembly, against those headers and against the current ones, and compares the facts in each. */
#include <quadpool.h>
#include <quadpool/zephyr.h>

/* Writes two numbers into the assembly, in place of %0 and %1 in the text. */
#define FACT(text, a, b)                                                                           \
    __asm__ volatile(".ascii \"fact: " text "\"" : : "i"((int)(a)), "i"((int)(b)))

#define TYPE(type) FACT(#type " has size %0 and alignment %1", sizeof(type), _Alignof(type))

#define FIELD(tag, field)                                                                          \
    FACT(#tag "." #field " has offset %0 and size %1", offsetof(struct tag, field),                \
         sizeof(__typeof__(((struct tag *)0)->field)))

/* In halves, because a 32-bit target has no wider operand. */
#define VALUE(name)                                                                                \
    FACT(#name " has high half %0 and low half %1", (uint64_t)(name) >> 32, (uint32_t)(name))

void facts(void);

/* The reserved fields are left out, so that new fields can take their place. */
void facts(void)
{
    TYPE(struct quadpool_config);
    FIELD(quadpool_config, capacity);
    FIELD(quadpool_config, placement);
    FIELD(quadpool_config, flags);
    FIELD(quadpool_config, min_block);
    FIELD(quadpool_config, max_block);
    FIELD(quadpool_config, caches);
    FIELD(quadpool_config, memory);
    FIELD(quadpool_config, bookkeeping);

    TYPE(struct quadpool_request);
    FIELD(quadpool_request, size);
    FIELD(quadpool_request, alignment);
    FIELD(quadpool_request, keep_free);
    FIELD(quadpool_request, timeout_ns);
    FIELD(quadpool_request, priority);

    TYPE(struct quadpool_stats);
    FIELD(quadpool_stats, capacity);
    FIELD(quadpool_stats, used);
    FIELD(quadpool_stats, cached);
    FIELD(quadpool_stats, peak);
    FIELD(quadpool_stats, largest_free);
    FIELD(quadpool_stats, blocks);
    FIELD(quadpool_stats, waiting);
    FIELD(quadpool_stats, waits);
    FIELD(quadpool_stats, wait_ns);
    FIELD(quadpool_stats, longest_wait_ns);
    FIELD(quadpool_stats, too_big);
    FIELD(quadpool_stats, refusals);
    FIELD(quadpool_stats, timeouts);
    FIELD(quadpool_stats, misuses);
    FIELD(quadpool_stats, contended);

    TYPE(struct quadpool_block);
    FIELD(quadpool_block, data);
    FIELD(quadpool_block, size);
    FIELD(quadpool_block, live);
    FIELD(quadpool_block, level);
    FIELD(quadpool_block, index);

    TYPE(struct k_mem_block_id);
    FIELD(k_mem_block_id, pool);
    FIELD(k_mem_block_id, level);
    FIELD(k_mem_block_id, block);

    TYPE(struct k_mem_block);
    FIELD(k_mem_block, data);
    FIELD(k_mem_block, id);

    /* These two are private, but old and new object files in one program share them. */
    TYPE(struct k_mem_pool);
    FIELD(k_mem_pool, buffer);
    FIELD(k_mem_pool, alignment);
    FIELD(k_mem_pool, min_block);
    FIELD(k_mem_pool, max_block);
    FIELD(k_mem_pool, roots);
    FIELD(k_mem_pool, first_use);
    FIELD(k_mem_pool, record);

    TYPE(struct quadpool_zephyr_record);
    FIELD(quadpool_zephyr_record, older);
    FIELD(quadpool_zephyr_record, number);
    FIELD(quadpool_zephyr_record, pool);
    FIELD(quadpool_zephyr_record, base);
    FIELD(quadpool_zephyr_record, max_block);

    TYPE(enum quadpool_placement);
    VALUE(QUADPOOL_EXACT);
    VALUE(QUADPOOL_BUDDY);

    TYPE(enum quadpool_flags);
    VALUE(QUADPOOL_FAIR);
    VALUE(QUADPOOL_NO_CACHE);
    VALUE(QUADPOOL_STEPWISE);
    VALUE(QUADPOOL_OWNED);
    VALUE(QUADPOOL_SCRUB);
    VALUE(QUADPOOL_ABORT_ON_MISUSE);

    /* The rest of the version changes with each release. */
    VALUE(QUADPOOL_VERSION_MAJOR);

    VALUE(QUADPOOL_NOWAIT);
    VALUE(QUADPOOL_FOREVER);
    VALUE(QUADPOOL_USEC(INT32_MAX));
    VALUE(QUADPOOL_MSEC(INT32_MAX));
    VALUE(QUADPOOL_SEC(INT32_MAX));
    VALUE(K_NO_WAIT);
    VALUE(K_FOREVER);
    VALUE(K_MEM_POOL_PRIORITY());
}
