/* What must hold between a pool, as view.h reads it, and the ledger. */
#ifndef EXPLORE_INVARIANTS_H
#define EXPLORE_INVARIANTS_H

/* After every move, with the thread that ran or NOBODY. Also notes in the ledger what is true at
 * this moment of each call. */
void invariants_check(unsigned mover);

/* Once everything has been freed. */
void invariants_check_whole(void);

#endif
