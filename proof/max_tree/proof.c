/* What the prover reads: the invariant, the contracts, and the tree exactly as it ships. */
#define INSIDE_TREE

#include "max_tree/spec.h"

#include "max_tree/loops.h"

/* The code calls these in its annotations. They are in lemmas.h. */
struct max_tree;
/*@ ghost void find_levels(const struct max_tree *tree); */
/*@ ghost void open_tree(const struct max_tree *tree); */
/*@ ghost void read_later(const int32_t *row, uint32_t index, uint32_t bits, uint32_t bound); */
/*@ ghost void read_earlier(const int32_t *row, uint32_t index, uint32_t bits); */
/*@ ghost void top_is_a_leaf(const struct max_tree *tree); */

#include "max_tree/contracts.h"

#include "max_tree/bit_lemmas.h"
#include "max_tree/inner_contracts.h"
#include "max_tree/lemmas.h"

/* Last, so that it has every lemma in view. */
#ifdef PROBES
/*@ check lemma probe: 0 == 1; */
#endif
