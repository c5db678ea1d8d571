/* Whether a search has met the situations that its scenario is there for. A change of policy could
 * otherwise send a script down the locked paths, where it would pass and show nothing. */
#ifndef EXPLORE_COVERAGE_H
#define EXPLORE_COVERAGE_H

#include "scenario.h"

void coverage_forget(void);
void coverage_note(enum situation situation);
/* A violation if the stage's scenario names a situation that has not been noted. */
void coverage_check(void);

#endif
