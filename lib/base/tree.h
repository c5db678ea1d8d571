/* SPDX-License-Identifier: MIT */
/* An intrusive AVL tree, in which each node may keep a summary of its subtree. Zeroed memory is an
 * empty tree. */
#ifndef QUADPOOL_BASE_TREE_H
#define QUADPOOL_BASE_TREE_H

#include <stdbool.h>

struct tree_node {
    struct tree_node *child[2]; /* earlier, later */
    int height;
};

struct tree_rules {
    /* A strict order, in which no two nodes are equal. */
    bool (*precedes)(const struct tree_node *a, const struct tree_node *b);
    /* Works out a node's summary from its own value and its children's summaries. May be NULL. */
    void (*summarise)(struct tree_node *node);
};

void quadpool_tree_insert(struct tree_node **root, struct tree_node *node,
                          const struct tree_rules *rules);
/* The first node that comes after another, which need not be in the tree; with NULL, the first. */
struct tree_node *quadpool_tree_next(struct tree_node *root, const struct tree_node *after,
                                     const struct tree_rules *rules);

/* The node is in the tree. */
void quadpool_tree_remove(struct tree_node **root, const struct tree_node *node,
                          const struct tree_rules *rules);

#endif
