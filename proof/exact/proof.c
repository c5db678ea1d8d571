/* What the prover reads: the invariants, the contracts, and the placement exactly as it ships. */
/* clang-format off */
#include "exact/spec.h"

#include "exact/bit_lemmas.h"
#include "exact/model.h"
#include "exact/lemmas.h"

#include "placement/exact/holes.h"

#include "exact/map_contracts.h"
#include "exact/hole_contracts.h"

#include "exact/dirt.h"
#include "exact/search_lemmas.h"
#include "exact/call_contracts.h"

#include "exact/harvest.h"
#include "exact/merge.h"
#include "exact/idle.h"

#include "placement/exact/exact.c"

/* Last, so that it has every lemma in view. */
#ifdef LEMMA_PROBE
/*@ check lemma probe: 0 == 1; */
#endif
