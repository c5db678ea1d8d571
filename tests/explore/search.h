/* Visiting every state of the stage's scenario. Each of these ends early at a violation. */
#ifndef EXPLORE_SEARCH_H
#define EXPLORE_SEARCH_H

#include <stdbool.h>
#include <stdint.h>

struct tally {
    uint64_t schedules; /* followed to the end, or to a state whose futures were all explored */
    uint64_t states;
};

/* Returns NULL or the violation, whose schedule is then the present one. */
const char *search(bool every_access, struct tally *tally);
/* Follows the present schedule and narrates it. Returns NULL or the violation. */
const char *replay(void);

#endif
