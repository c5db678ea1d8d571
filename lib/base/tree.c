/* SPDX-License-Identifier: MIT */
#include "base/tree.h"

#include "base/assertions.h"
#include "base/costs.h"

#include <stddef.h>

/* No AVL tree that fits a 64-bit address space is higher. */
enum { MOST_HEIGHT = 92 };

/* The links that lead from the root to a place. */
struct path {
    struct tree_node **link[MOST_HEIGHT];
    size_t length;
};

static int height_of(const struct tree_node *node)
{
    return node != NULL ? node->height : 0;
}

static bool taller_side(const struct tree_node *node)
{
    return height_of(node->child[1]) > height_of(node->child[0]);
}

static void refresh(struct tree_node *node, const struct tree_rules *rules)
{
    node->height = 1 + height_of(node->child[taller_side(node)]);
    if (rules->summarise != NULL)
        rules->summarise(node);
}

/* Lifts a node's child into its place. */
static void rotate(struct tree_node **link, bool side, const struct tree_rules *rules)
{
    struct tree_node *const node = *link;
    struct tree_node *const child = node->child[side];

    node->child[side] = child->child[!side];
    child->child[!side] = node;
    *link = child;
    refresh(node, rules);
    refresh(child, rules);
}

static void rebalance(struct tree_node **link, const struct tree_rules *rules)
{
    struct tree_node *const node = *link;
    const bool side = taller_side(node);
    struct tree_node *const tall = node->child[side];

    if (tall == NULL || tall->height - height_of(node->child[!side]) < 2) {
        refresh(node, rules);
        return;
    }
    if (height_of(tall->child[!side]) > height_of(tall->child[side]))
        rotate(&node->child[side], !side, rules);
    rotate(link, side, rules);
}

static struct tree_node **descend(struct path *path, struct tree_node **link, bool side)
{
    COUNT(steps);
    ASSERT(path->length < MOST_HEIGHT);
    path->link[path->length++] = link;
    return &(*link)->child[side];
}

/* The link that holds a node, or is to. The path leads to its parent. */
static struct tree_node **find(struct path *path, struct tree_node **link,
                               const struct tree_node *node, const struct tree_rules *rules)
{
    path->length = 0;
    while (*link != NULL && *link != node)
        link = descend(path, link, rules->precedes(*link, node));
    return link;
}

static void climb(struct path *path, const struct tree_rules *rules)
{
    while (path->length > 0)
        rebalance(path->link[--path->length], rules);
}

void quadpool_tree_insert(struct tree_node **root, struct tree_node *node,
                          const struct tree_rules *rules)
{
    struct path path;

    *find(&path, root, node, rules) = node;
    node->child[0] = node->child[1] = NULL;
    refresh(node, rules);
    climb(&path, rules);
}

struct tree_node *quadpool_tree_next(struct tree_node *root, const struct tree_node *after,
                                     const struct tree_rules *rules)
{
    struct tree_node *next = NULL;

    while (root != NULL) {
        const bool later = after == NULL || rules->precedes(after, root);

        COUNT(steps);
        if (later)
            next = root;
        root = root->child[!later];
    }
    return next;
}

void quadpool_tree_remove(struct tree_node **root, const struct tree_node *node,
                          const struct tree_rules *rules)
{
    struct path path;
    struct tree_node **const place = find(&path, root, node, rules);

    ASSERT(*place == node);
    if (node->child[1] == NULL) {
        *place = node->child[0];
        climb(&path, rules);
        return;
    }

    /* The next node in order takes its place, in the tree and on the path. */
    struct tree_node **link = descend(&path, place, true);
    const size_t below = path.length;
    while ((*link)->child[0] != NULL)
        link = descend(&path, link, false);

    struct tree_node *const next = *link;
    *link = next->child[1];
    *next = *node;
    *place = next;
    if (path.length > below)
        path.link[below] = &next->child[1];
    climb(&path, rules);
}
