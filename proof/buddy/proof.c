/* What the prover reads: the invariants, the contracts, and the buddy exactly as it ships. */
#include "spec.h"

#include "probes.h"

#include "list_contracts.h"
#include "step_contracts.h"

#include "lemmas.h"

#include "call_contracts.h"

/* Last, so that it has every lemma in view. */
#ifdef PROBES
/*@ check lemma probe: 0 == 1; */
#endif

#include "placement/buddy/buddy.c"
