/* SQLite with all of its memory in a pool. A full pool becomes SQLITE_NOMEM. */
#include "sweep.h"

#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

/* SQLite passes no context to its allocator. */
static quadpool *sqlite_pool;

static void *pool_malloc(int size)
{
    return quadpool_alloc(sqlite_pool, (size_t)size, QUADPOOL_NOWAIT);
}

static void pool_free(void *block)
{
    quadpool_free(sqlite_pool, block);
}

static void *pool_realloc(void *block, int size)
{
    return quadpool_realloc(sqlite_pool, block, (size_t)size);
}

static int pool_size(void *block)
{
    return (int)quadpool_usable_size(sqlite_pool, block);
}

static int pool_roundup(int size)
{
    const size_t rounded = quadpool_good_size(sqlite_pool, (size_t)size);

    return rounded <= INT_MAX ? (int)rounded : 0; /* 0 makes the allocation fail */
}

static int pool_init(void *pool)
{
    sqlite_pool = pool;
    return SQLITE_OK;
}

static void pool_shutdown(void *pool)
{
    (void)pool;
    sqlite_pool = NULL;
}

static const char script[] =
    "CREATE TABLE item(id INTEGER PRIMARY KEY, name TEXT);"
    "CREATE INDEX by_name ON item(name);"
    "WITH RECURSIVE n(i) AS (VALUES(1) UNION ALL SELECT i + 1 FROM n WHERE i < 10000)"
    "  INSERT INTO item SELECT i, 'item ' || (i * 7 % 10000) FROM n;"
    "DELETE FROM item WHERE id % 2 = 1;"
    "SELECT count(DISTINCT name) || ' ' || sum(id) FROM item;";

static int check_row(void *right, int columns, char **values, char **names)
{
    (void)names;
    *(bool *)right = columns == 1 && values[0] && strcmp(values[0], "5000 25005000") == 0;
    return 0;
}

static enum outcome run_sqlite(quadpool *pool)
{
    sqlite3_mem_methods methods = {pool_malloc,  pool_free, pool_realloc,  pool_size,
                                   pool_roundup, pool_init, pool_shutdown, pool};
    sqlite3 *db = NULL;
    bool right = false;
    int status = sqlite3_config(SQLITE_CONFIG_MALLOC, &methods);

    if (status == SQLITE_OK)
        status = sqlite3_open(":memory:", &db);
    if (status == SQLITE_OK)
        status = sqlite3_exec(db, script, check_row, &right, NULL);
    sqlite3_close(db);
    sqlite3_shutdown();

    if (status == SQLITE_NOMEM)
        return OUT_OF_MEMORY;
    if (status != SQLITE_OK)
        fprintf(stderr, "sqlite: %s\n", sqlite3_errstr(status));
    return status == SQLITE_OK && right ? RIGHT_ANSWER : WRONG;
}

int main(void)
{
    return sweep(run_sqlite);
}
