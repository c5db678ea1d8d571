/* Claims that are false. If one is proved, then what the proof assumes there is contradictory, and
 * the goals beside it mean nothing. A `check` is not passed on to callers. */

/* clang-format off */

#ifdef PROBES
#define PROBE check ensures probe: 0 == 1;
#define PROBE_WHEN(condition) check ensures probe: !(condition);
#else
#define PROBE
#define PROBE_WHEN(condition)
#endif
