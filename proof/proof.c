/* What the prover reads: the invariants, the contracts, and the buddy exactly as it ships. */
#include "placement/buddy/spec.h"

#include "list_contracts.h"
#include "step_contracts.h"

#include "lemmas.h"

#include "call_contracts.h"

#include "placement/buddy/buddy.c"
