/* Configurations that are good, nearly good and wild. */
#include "driver.h"
#include "require.h"

#include <errno.h>
#include <stdalign.h>
#include <string.h>

enum { MODEST_CAPACITY = 256 * KIB, MODEST_CACHES = 64, SLACK = 4096 };

/* Enough units for huge blocks, and for more scattered holes than are left unmerged. */
enum { VAST_UNITS = 1 << 20 };

static alignas(SLACK) char own_memory[MODEST_CAPACITY + SLACK];
static alignas(SLACK) char own_bookkeeping[2 * MIB];

static struct quadpool_config choose_good_config(struct choices *choices)
{
    /* A pool that aborts on misuse cannot be driven. */
    struct quadpool_config config = {.flags = (unsigned)choose(choices, QUADPOOL_ABORT_ON_MISUSE)};
    if (one_in(choices, 2))
        config.flags &= QUADPOOL_FAIR | QUADPOOL_SCRUB;
    if (one_in(choices, 2))
        config.flags |= QUADPOOL_PARENT;
    config.caches = choose(choices, 4);

    if (one_in(choices, 2)) {
        config.placement = QUADPOOL_BUDDY;
        config.min_block = 4 * (1 + choose(choices, 8));
        config.max_block = config.min_block << 2 * choose(choices, 7);
        config.capacity = config.max_block;
        config.capacity *= choose_size(choices, MODEST_CAPACITY / config.max_block);
    } else {
        config.flags &= ~(unsigned)QUADPOOL_STEPWISE;
        config.min_block = (size_t)4 << choose(choices, 6);
        config.capacity =
            config.min_block + choose_size(choices, MODEST_CAPACITY - config.min_block);
        if (one_in(choices, 4))
            config.max_block =
                config.min_block + choose(choices, config.capacity - config.min_block);
    }
    if (one_in(choices, 4))
        config.memory = own_memory + choose(choices, 32) * (config.min_block & -config.min_block);
    if (one_in(choices, 4))
        config.bookkeeping = own_bookkeeping + 64 * choose(choices, 4);
    return config;
}

/* Its memory is too much to fill, or to scrub. */
static struct quadpool_config choose_vast_config(struct choices *choices)
{
    struct quadpool_config config = {.min_block = (size_t)4 << choose(choices, 4),
                                     .caches = choose(choices, 4)};
    if (one_in(choices, 3))
        config.flags = QUADPOOL_PARENT;
    config.capacity = VAST_UNITS * config.min_block;
    if (one_in(choices, 4)) {
        config.placement = QUADPOOL_BUDDY;
        config.max_block = config.capacity >> 2 * choose(choices, 3);
    }
    return config;
}

static void drive(const struct quadpool_config *config, struct choices *choices, size_t steps)
{
    struct driver driver;
    driver_start(&driver, config, choices);
    driver.may_map = true;
    driver.may_limit = !one_in(choices, driver.has_family ? 8 : 2);
    driver.untouchable = config->capacity > MODEST_CAPACITY;
    for (size_t i = 0; i < steps && (!choices->bytes || choices->left); i++)
        driver_step(&driver);
    driver_finish(&driver);
}

static size_t choose_wild_size(struct choices *choices)
{
    const size_t power = (size_t)1 << choose(choices, 8 * sizeof power);
    return one_in(choices, 4) ? SIZE_MAX - choose(choices, 64) : power - 1 + choose(choices, 3);
}

static void spoil(struct choices *choices, struct quadpool_config *config)
{
    size_t *const sizes[] = {&config->capacity, &config->min_block,  &config->max_block,
                             &config->caches,   &config->guaranteed, &config->spare};
    const size_t field = choose(choices, COUNT(sizes) + 5);
    if (field < COUNT(sizes))
        *sizes[field] = choose_wild_size(choices);
    else if (field == COUNT(sizes))
        config->placement = (enum quadpool_placement)choose(choices, 4);
    else if (field == COUNT(sizes) + 1)
        config->flags ^= 1U << choose(choices, 32);
    else if (field == COUNT(sizes) + 2)
        config->memory = own_memory + choose(choices, 64);
    else if (field == COUNT(sizes) + 3)
        config->bookkeeping = own_bookkeeping + choose(choices, 128);
    else
        config->reserved[choose(choices, COUNT(config->reserved))] = 1;
}

bool drive_any_config(struct choices *choices, size_t steps)
{
    if (one_in(choices, 16)) {
        const struct quadpool_config vast = choose_vast_config(choices);
        drive(&vast, choices, steps);
        return true;
    }

    struct quadpool_config config = choose_good_config(choices);
    while (one_in(choices, 3))
        spoil(choices, &config);

    const char *const error = quadpool_config_error(&config);
    const size_t bookkeeping_size = quadpool_bookkeeping_size(&config);
    const bool modest = config.capacity <= MODEST_CAPACITY && config.caches <= MODEST_CACHES;
    REQUIRE(!error == (bookkeeping_size > 0));
    if (error) {
        /* The header leaves open how large a pool the address space can hold. */
        REQUIRE_MSG(!modest || !model_allows(&config), "a good configuration was refused: %s",
                    error);
        REQUIRE(!quadpool_create(&config) && errno == EINVAL);
        return false;
    }
    REQUIRE(model_allows(&config));
    if (!modest || (config.flags & QUADPOOL_ABORT_ON_MISUSE))
        return false;

    if (config.memory)
        memset(config.memory, 0, config.capacity);
    if (bookkeeping_size > sizeof own_bookkeeping - SLACK)
        config.bookkeeping = NULL;

    drive(&config, choices, steps);
    return true;
}
