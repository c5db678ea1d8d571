#include "coverage.h"

#include "report.h"
#include "world.h"

static unsigned reached;

void coverage_forget(void)
{
    reached = 0;
}

void coverage_note(enum situation situation)
{
    reached |= (unsigned)situation;
}

void coverage_check(void)
{
    const unsigned expected = (stage.variant & CACHED) != 0 ? stage.scenario->reaches
                                                            : stage.scenario->reaches & OF_ANY_POOL;

    if ((expected & ~reached) != 0)
        violation("coverage: no schedule reaches the situations %#x of scenario.h",
                  expected & ~reached);
}
