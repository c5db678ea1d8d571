/* A dump has no fixed format, so the driver looks only for the words that the header names. */
#include "config.h"

#include "driver_parts.h"
#include "require.h"

#include <ctype.h>
#include <string.h>

/* A longer list may be cut short. */
enum { SHORT_LIST = 8 };

struct pool_name name_of_pool(size_t pool)
{
    struct pool_name name;
    snprintf(name.text, sizeof name.text, "tenant-%c", (int)('a' + pool));
    return name;
}

static bool has_number(const char *line, size_t number)
{
    char digits[24];
    const size_t length = (size_t)snprintf(digits, sizeof digits, "%zu", number);
    for (const char *at = line; (at = strstr(at, digits)); at++)
        if ((at == line || !isdigit((unsigned char)at[-1])) && !isdigit((unsigned char)at[length]))
            return true;
    return false;
}

static bool tells_of(const struct model *model, const struct place *place, const char *line)
{
    const struct claim *const claim = &place->claim;
    if (!has_number(line, place->bytes) || !strstr(line, "priority"))
        return false;
    if (model_judge(model, claim) == MUST_GRANT)
        return strstr(line, "turn");
    if (model_has_room(model, claim->pool, place->bytes + claim->request.keep_free))
        return strstr(line, "fragmented");
    if (model_has_room(model, claim->pool, place->bytes))
        return strstr(line, "keep_free");

    const bool full = place->bytes > model->capacity - model->used;
    const bool limited = !full || model->books.pools[ROOT_POOL].limit < model->capacity ||
                         books_holder(&model->books, claim->pool, place->bytes) != ROOT_POOL;
    return (full && strstr(line, "full")) || (limited && strstr(line, "limit"));
}

/* The lines end in zero bytes, and an empty one follows the last. */
static void find_waiter(const struct model *model, const struct place *place, const char *line)
{
    for (; !tells_of(model, place, line); line += strlen(line) + 1)
        REQUIRE_MSG(*line, "the dump does not say why %zu bytes in pool %zu wait", place->bytes,
                    place->claim.pool);
}

void compare_dump(struct driver *driver, size_t top)
{
    const struct model *const model = &driver->model;
    if (!driver->may_map)
        return;

    char text[16 * KIB] = "";
    FILE *const out = fmemopen(text, sizeof text - 2, "w");
    REQUIRE(out && quadpool_dump(driver->pools[top].pool, out) == 0 && fclose(out) == 0);

    size_t listed = 0, missing = 0;
    for (size_t pool = ROOT_POOL + 1; pool < MODEL_POOLS; pool++) {
        const struct pool_name name = name_of_pool(pool);
        const bool named = strstr(text, name.text);
        if (books_is_within(&model->books, pool, top))
            *(named ? &listed : &missing) += 1;
        else /* the limit of an ancestor may hold a request back */
            REQUIRE(!named || books_is_within(&model->books, top, pool));
    }
    REQUIRE(missing == 0 || listed >= SHORT_LIST);

    for (char *end = text; (end = strchr(end, '\n'));)
        *end++ = '\0';
    for (size_t i = 0; i < driver->line.count && driver->line.count <= SHORT_LIST; i++)
        if (books_is_within(&model->books, driver->line.places[i].claim.pool, top))
            find_waiter(model, &driver->line.places[i], text);
}
