/* The quad buddy, decoded from its headers' description of the layout. */
#include "view.h"

#include "placement/buddy/tree.h"
#include "report.h"

struct tree {
    const struct buddy *buddy;
    const struct flight *flights;
    struct view *view;
    unit_set covered;
    unsigned held; /* nodes that are ALLOCATING or FREEING */
};

static int state_of(const struct buddy *buddy, unsigned node)
{
    return buddy->cells[node] + (node < buddy->roots);
}

static bool list_bit(const struct buddy_list *list, unsigned position)
{
    return (list->words[position / LIST_FANOUT] >> position % LIST_FANOUT & 1) != 0;
}

static const struct flight *holder_of(struct tree *tree, unsigned node, unsigned level)
{
    const struct flight *holder = NULL;
    unsigned holders = 0;

    for (const struct flight *flight = tree->flights; flight != NULL; flight = flight->next) {
        if (flight->node == node) {
            holder = flight;
            holders++;
        }
    }
    if (holders != 1 || holder->level != level)
        violation("in-flight: node %u is held by %u calls, or at the wrong level", node, holders);
    tree->held++;
    return holder;
}

static void visit_block(struct tree *tree, unsigned node, unsigned level, unsigned offset)
{
    const unsigned length = stage.scenario->root >> 2 * level;
    const int state = state_of(tree->buddy, node);
    unsigned kept = state == NODE_ALLOCATED ? length : 0;

    if (state == NODE_ALLOCATING)
        kept = stage.scenario->root >> 2 * holder_of(tree, node, level)->target;
    else if (state == NODE_FREEING)
        holder_of(tree, node, level);
    if (kept > length || has_any(&tree->covered, offset, length))
        violation("partition: the block at unit %u overlaps another", offset);
    if (kept > 0)
        add_block(&tree->view->allocated, offset, kept);
    add_units(&tree->view->free, offset + kept, length - kept);
    add_units(&tree->covered, offset, length);
}

static void visit_node(struct tree *tree, unsigned node, unsigned level, unsigned offset)
{
    const struct buddy *const buddy = tree->buddy;
    const int state = state_of(buddy, node);
    const bool exists =
        level == 0 || state_of(buddy, (node - buddy->roots) / BUDDY_FANOUT) == NODE_DIVIDED;
    const int listed =
        (node < buddy->list.untouched) + list_bit(&buddy->list, buddy->list.base + node);

    if (state < NODE_NOEXIST || state > NODE_FREEING || exists != (state != NODE_NOEXIST))
        violation("%s: node %u is in state %d", level == 0 ? "roots" : "shape", node, state);
    if (listed != (state == NODE_FREE))
        violation("free-list: node %u, in state %d, is listed %d times", node, state, listed);
    if (state == NODE_DIVIDED) {
        unsigned free_children = 0;

        if (level == buddy->depth)
            violation("leaves: node %u is divided", node);
        for (unsigned child = 0; child < BUDDY_FANOUT; child++)
            free_children +=
                state_of(buddy, buddy->roots + BUDDY_FANOUT * node + child) == NODE_FREE;
        if (free_children == BUDDY_FANOUT)
            violation("no-four-free: the children of node %u are all free", node);
    } else if (exists) {
        visit_block(tree, node, level, offset);
    }
}

static void check_flights(const struct tree *tree)
{
    unsigned airborne = 0;

    for (const struct flight *flight = tree->flights; flight != NULL; flight = flight->next)
        airborne += flight->node != NO_BLOCK;
    if (airborne != tree->held)
        violation("in-flight: %u calls hold %u nodes", airborne, tree->held);
    tree->view->in_flight = airborne > 0;
}

void view_buddy(const void *state, const struct flight *flights, struct view *view)
{
    const struct buddy *const buddy = state;
    const unsigned units = stage.scenario->units;
    struct tree tree = {.buddy = buddy, .flights = flights, .view = view};
    unsigned node = 0;
    unsigned level = 0;

    if (buddy->roots != units / stage.scenario->root ||
        UINT32_C(1) << 2 * buddy->depth != stage.scenario->root)
        violation("config: the tree has the wrong size");
    for (unsigned length = stage.scenario->root; length > 0; length /= BUDDY_FANOUT, level++) {
        if (buddy->first[level] != node || buddy->first[level + 1] != node + units / length)
            violation("config: level %u has the wrong nodes", level);
        for (unsigned end = units; end > 0; end -= length)
            visit_node(&tree, node++, level, end - length);
    }
    if (!has_all(&tree.covered, 0, units))
        violation("partition: the blocks do not cover the pool");
    for (unsigned word = 1; word < buddy->list.word_count; word++)
        if (list_bit(&buddy->list, word) != (buddy->list.words[word] != 0))
            violation("free-list: the summary of word %u is wrong", word);
    check_flights(&tree);
    view->knows_blocks = true;
}
