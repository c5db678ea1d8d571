/* What the prover reads: the invariants, the contracts, and the placement exactly as it ships. */
#include "exact/spec.h"

#include "exact/bit_lemmas.h"
#include "exact/model.h"
#include "exact/lemmas.h"

#include "placement/exact/holes.h"

#include "exact/map_contracts.h"
#include "exact/hole_contracts.h"
