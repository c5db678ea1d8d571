/* SPDX-License-Identifier: MIT */
/* Tests the quad buddy's invariants, in time proportional to the nodes that exist. It trusts
 * nothing that it has not yet tested, so a damaged tree gets a name and not a crash. */
#include "placement/buddy/check.h"

#include "placement/buddy/tree.h"

static bool is_power_of_64(uint32_t number)
{
    while (number != 0 && number % LIST_FANOUT == 0)
        number /= LIST_FANOUT;
    return number == 1;
}

static bool config_holds(const struct buddy *buddy)
{
    const struct buddy_list *list = &buddy->list;
    uint64_t nodes = 0;

    if (buddy->depth > BUDDY_MAX_DEPTH || buddy->roots == 0 || buddy->first[0] != 0 ||
        buddy->geometry.root_units != buddy_units(buddy, 0) ||
        buddy->geometry.units != (uint64_t)buddy->roots * buddy->geometry.root_units)
        return false;
    for (uint32_t level = 0; level <= buddy->depth; level++) {
        nodes += (uint64_t)buddy->roots << (2 * level);
        if (buddy->first[level + 1] != nodes)
            return false;
    }

    const uint32_t power = list->base - list->base % BUDDY_FANOUT;

    return is_power_of_64(power) && (list->base + buddy->roots) % BUDDY_FANOUT == 0 &&
           list->word_count == (list->base + nodes) / LIST_FANOUT + 1 &&
           list->word_count <= power && list->words == (const uint64_t *)(buddy + 1) &&
           buddy->cells == (const int8_t *)(list->words + list->word_count);
}

static bool is_set(const struct buddy_list *list, uint32_t position)
{
    return (list->words[position / LIST_FANOUT] & list_run(position % LIST_FANOUT, 1)) != 0;
}

static bool is_in_flight(int state)
{
    return state == NODE_ALLOCATING || state == NODE_FREEING;
}

/* Whether a node is listed once if FREE, where a search will find it, and otherwise not at all. */
static bool listed_rightly(const struct buddy_list *list, uint32_t node, int state)
{
    uint32_t position = list->base + node;

    if (node < list->untouched)
        return state == NODE_FREE && !is_set(list, position);
    if (state != NODE_FREE)
        return !is_set(list, position);
    while (position != 0 && is_set(list, position))
        position /= LIST_FANOUT;
    return position == 0;
}

/* Whether each bit that a search can reach leads to a FREE node. */
static bool lists_only_free(const struct buddy *buddy)
{
    const struct buddy_list *list = &buddy->list;
    uint32_t index = 0;
    uint64_t unseen = list->words[0];

    while (unseen != 0 || index != 0) {
        if (unseen == 0) {
            unseen = list_bits_below(list->words[index / LIST_FANOUT], index % LIST_FANOUT);
            index /= LIST_FANOUT;
            continue;
        }

        const uint32_t position = index * LIST_FANOUT + list_top_bit(unseen);

        if (position >= list->base) {
            const uint32_t node = position - list->base;

            if (node >= buddy->first[buddy->depth + 1] || buddy_state(buddy, node) != NODE_FREE)
                return false;
            unseen = list_bits_below(unseen, position % LIST_FANOUT);
        } else {
            if (position == 0 || position >= list->word_count || list->words[position] == 0)
                return false;
            index = position;
            unseen = list->words[index];
        }
    }
    return true;
}

static const char *check_children(const struct buddy *buddy, uint32_t node, bool divided)
{
    unsigned free_children = 0;

    for (uint32_t k = 0; k < BUDDY_FANOUT; k++) {
        const int state = buddy_state(buddy, buddy_children(buddy, node) + k);

        if ((state != NODE_NOEXIST) != divided)
            return "shape";
        free_children += state == NODE_FREE;
    }
    return free_children == BUDDY_FANOUT ? "no-four-free" : NULL;
}

static size_t holders(const struct flight *flights, uint32_t node)
{
    size_t count = 0;

    for (const struct flight *flight = flights; flight; flight = flight->next)
        count += flight->node == node;
    return count;
}

/* The node is a root, or a child of a DIVIDED node that has passed. */
static const char *check_node(const struct buddy *buddy, uint32_t node, uint32_t level,
                              const struct flight *flights)
{
    const int state = buddy_state(buddy, node);

    if (state == NODE_NOEXIST)
        return "roots";
    if (state < NODE_NOEXIST || state > NODE_FREEING)
        return "partition"; /* neither a block nor divided into blocks: a hole */
    if (level < buddy->depth) {
        const char *broken = check_children(buddy, node, state == NODE_DIVIDED);

        if (broken)
            return broken;
    } else if (state == NODE_DIVIDED) {
        return "leaves";
    }
    if (is_in_flight(state) && holders(flights, node) != 1)
        return "in-flight";
    return listed_rightly(&buddy->list, node, state) ? NULL : "free-list";
}

/* Visits every node that exists, in address order and parents first. */
static const char *check_tree(const struct buddy *buddy, const struct flight *flights)
{
    uint32_t offset = 0;
    uint32_t level = 0;

    while (offset < buddy->geometry.units) {
        const uint32_t node = buddy_node_at(buddy, offset, level);
        const char *broken = check_node(buddy, node, level, flights);

        if (broken)
            return broken;
        if (level < buddy->depth && buddy_state(buddy, node) == NODE_DIVIDED) {
            level++;
            continue;
        }
        offset += buddy_units(buddy, level);
        while (level > 0 && offset % buddy_units(buddy, level - 1) == 0)
            level--;
    }
    return NULL;
}

static bool flight_is_sound(const struct buddy *buddy, const struct flight *flight)
{
    if (flight->level > buddy->depth || flight->node < buddy->first[flight->level] ||
        flight->node >= buddy->first[flight->level + 1])
        return false;

    const int state = buddy_state(buddy, flight->node);

    if (state == NODE_ALLOCATING)
        return flight->level <= flight->target && flight->target <= buddy->depth;
    return state == NODE_FREEING;
}

const char *quadpool_buddy_check(const void *self, const struct flight *flights)
{
    const struct buddy *buddy = self;

    if (!config_holds(buddy))
        return "config";
    if (buddy->list.untouched < 0 || buddy->list.untouched > buddy->roots)
        return "free-list";

    const char *broken = check_tree(buddy, flights);

    if (broken)
        return broken;
    for (const struct flight *flight = flights; flight; flight = flight->next) {
        if (flight->node != NO_BLOCK && !flight_is_sound(buddy, flight))
            return "in-flight";
    }
    return lists_only_free(buddy) ? NULL : "free-list";
}
