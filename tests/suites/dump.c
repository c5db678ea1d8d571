/* The report for people. */
#include "tenants.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static char report[32 * KIB];

static void dump(quadpool *subpool)
{
    FILE *const file = tmpfile();
    REQUIRE(file && quadpool_dump(subpool, file) == 0);
    rewind(file);
    report[fread(report, 1, sizeof report - 1, file)] = '\0';
    fclose(file);
}

/* The first line that has the text ends so. */
static void assert_line(const char *text, const char *ending)
{
    const char *const start = strstr(report, text);
    REQUIRE_MSG(start, "no %s in\n%s", text, report);
    const char *const end = strchr(start, '\n');
    REQUIRE_MSG(end && end - report >= (ptrdiff_t)strlen(ending) &&
                    memcmp(end - strlen(ending), ending, strlen(ending)) == 0,
                "the line with %s does not end in %s:\n%s", text, ending, report);
}

static quadpool *open_named(quadpool *parent, const char *name, size_t limit)
{
    quadpool *const subpool = quadpool_create(
        &(struct quadpool_config){.parent = parent, .name = name, .capacity = limit * SLOT});
    REQUIRE(subpool);
    return subpool;
}

TEST(a_dump_says_who_holds_what, ALL)
{
    char name[] = "server";
    struct quadpool_config config = config_of(CAPACITY, QUADPOOL_PARENT);
    config.name = name;
    open_config(config);
    name[0] = 'X';
    quadpool *const tenant = open_named(pool, "tenant", 32);
    quadpool *const query = open_named(tenant, "query", 8);
    warm_cache_of(query, UNIT);
    take_from(query, SLOT);
    take_from(query, SLOT);
    take_from(tenant, SLOT_BYTES(4));
    take_from(open_named(pool, "other", 8), UNIT);
    dump(pool);
    assert_line("\"server\": limit 65536", "used 6160 in 4 blocks");
    assert_line("\"tenant\": limit 32768", "used 6144 in 3 blocks");
    assert_line("\"query\": limit 8192", "used 2048 in 2 blocks");
    assert_line("  1024: ", "2 blocks, 2048 in all");
    assert_line("waiting requests", "none");
    char longest[32];
    snprintf(longest, sizeof longest, ": %zu", stats_of(pool).largest_free);
    assert_line("longest free block", longest);

    dump(tenant);
    assert_line("  4096: ", "1 block, 4096 in all");
    ck_assert(!strstr(report, "server") && !strstr(report, "other") && !strstr(report, "  16: "));
}

TEST(a_dump_says_what_holds_each_request_back, ALL)
{
    struct pending pending[5];
    struct quadpool_config config = config_of(CAPACITY, QUADPOOL_PARENT | QUADPOOL_FAIR);
    config.name = "root";
    open_config(config);
    quadpool *const query = open_named(pool, "query", 1);
    take_from(query, SLOT);
    const size_t count = fill_up(pool, slots);
    for (size_t i = 1; i < count; i += 2)
        give(slots[i]);
    queue_request(&pending[0], pool,
                  (struct quadpool_request){.size = SLOT_BYTES(4), .priority = 3});
    queue_slots(&pending[1], pool, SLOTS);
    queue_request(&pending[2], query, (struct quadpool_request){.size = 64, .priority = -2});
    queue_request(&pending[3], pool,
                  (struct quadpool_request){.size = 256, .keep_free = SLOT_BYTES(40)});
    queue_request(&pending[4], pool, (struct quadpool_request){.size = 16});
    dump(pool);
    assert_line("  4096 in \"root\", priority 3, age ", ": fragmented");
    assert_line("  65536 in \"root\"", ": full");
    assert_line("  64 in \"query\", priority -2", ": limit of \"query\"");
    assert_line("  256 in ", ": keep_free");
    assert_line("  16 in ", ": turn");
    ck_assert(strstr(report, "  65536 in") < strstr(report, "  64 in"));
    dump(query);
    ck_assert(strstr(report, "  64 in") && !strstr(report, "  256 in"));
    destroy_pool();
}

TEST(long_lists_keep_the_largest_and_the_oldest_and_end_in_a_count, EXACT_CACHED)
{
    static struct pending pending[100];
    open_pool(CAPACITY, QUADPOOL_PARENT);
    for (size_t i = 0; i < 200; i++)
        open_named(pool, "idle", 1);
    take_from(open_named(open_named(pool, "its parent", SLOTS), "hog", SLOTS), CAPACITY);
    for (size_t i = 0; i < COUNT(pending); i++)
        queue_request(&pending[i], pool,
                      (struct quadpool_request){.size = UNIT * (100 + i), .priority = (int)i});
    dump(pool);
    ck_assert(strstr(report, "\"its parent\"") && strstr(report, "\"hog\""));
    ck_assert(strstr(report, "  1600 in") && strstr(report, "  2096 in") &&
              !strstr(report, "  2112 in"));
    ck_assert(strstr(report, "  and 139 more") && strstr(report, "  and 68 more\n"));
}

TEST(a_name_is_text, ONCE)
{
    static const char *const names[][2] = {
        {"a\nb\033[2J\177", "\"a\\x0ab\\x1b[2J\\x7f\""},
        {"caf\xc3\xa9 \xf0\x9f\x90\x9d %s%n", "\"caf\xc3\xa9 \xf0\x9f\x90\x9d %s%n\""},
        {"\xc2\x9b\x9b\xc0\x8a\xe2\x80\xa8", "\"\\xc2\\x9b\\x9b\\xc0\\x8a\\xe2\\x80\\xa8\""},
        {"\"\\\xff", "\"\\x22\\x5c\\xff\""},
        {"012345678901234567890123456789\xc3\xa9", "\"012345678901234567890123456789\\xc3\""},
        {"", "(unnamed)"}};
    char controls[40] = {0};
    for (size_t i = 0; i < COUNT(names); i++) {
        open_config((struct quadpool_config){.capacity = SLOT, .name = names[i][0]});
        dump(pool);
        ck_assert_msg(strstr(report, names[i][1]), "%s", report);
    }
    memset(controls, 1, sizeof controls - 1);
    open_config((struct quadpool_config){.capacity = SLOT, .name = controls});
    dump(pool);
    ck_assert_int_eq(strrchr(report, '"') - strchr(report, '"'), 4 * 31 + 1);
}

TEST(a_dump_that_cannot_be_written_fails, ONCE)
{
    int ends[2];
    open_config((struct quadpool_config){.capacity = SLOT});
    ASSERT_ERRNO(quadpool_dump(pool, NULL) == -1, EINVAL);
    REQUIRE(pipe(ends) == 0 && signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    FILE *const file = fdopen(ends[1], "w");
    close(ends[0]);
    ASSERT_ERRNO(quadpool_dump(pool, file) == -1, EPIPE);
    fclose(file);
}

static void *dump_to(void *file)
{
    REQUIRE(quadpool_dump(pool, file) == 0);
    return NULL;
}

/* A dump begins by emptying the caches. */
TEST(a_dump_that_waits_for_its_file_holds_nobody_up, CACHED)
{
    FILE *const file = tmpfile();
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    flockfile(file);
    const pthread_t dumper = start_thread(dump_to, file);
    AWAIT(stats_of(pool).cached == 0);
    give(take(CAPACITY));
    funlockfile(file);
    join_thread(dumper);
    fclose(file);
}
