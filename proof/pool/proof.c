/* What the prover reads: the buddy with its proved contracts, the specification of the paper's
 * system, and the code above the buddy exactly as it ships. The order matters. */
/* clang-format off */
#include "sequential.h"

#include "buddy/proof.c"

#include "model.h"
#include "products.h"

#include "api/cached.h"
#include "api/layout.h"
#include "api/locked.h"
#include "cache/take_back.h"
#include "pool/cordon.h"
#include "pool/reclaim.h"
#include "pool/stepwise.h"
#include "thread/barrier.h"

#include "invariant.h"
#include "lemmas.h"
#include "ghosts.h"
#include "assumed.h"
#include "flight_contracts.h"
#include "address_contracts.h"
#include "call_contracts.h"
#include "theorems.h"

#ifdef CREATION
#include "layout_contracts.h"
#include "creation_contracts.h"
#include "creation_assumed.h"

#include "api/create.c"
#include "api/layout.c"
#include "placement/buddy/dimensions.c"
#endif

#ifdef PROBES
#include "false_claims.h"

/* Last, so that it has every lemma in view. */
/*@ check lemma pool_probe: probe: 0 == 1; */
#endif

#include "api/alloc.c"
#include "api/errors.c"
#include "api/free.c"
#include "cache/assign.c"
#include "cache/take_back.c"
#include "placement/pages.c"
#include "pool/alloc.c"
#include "pool/family.c"
#include "pool/stepwise.c"
#include "pool/wait.c"
#include "wait/sleeper.c"

#include "late_contracts.h"
#include "unreached.h"
