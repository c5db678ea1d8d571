/* A request that cannot be served at once may stand in line before its call returns. Reclaimers run
 * meanwhile, and its mere presence can change whose turn it is. */
#include "driver_parts.h"
#include "require.h"

#include <errno.h>

void begin_request(struct driver *driver, enum call_kind kind, const struct claim *claim,
                   enum verdict verdict)
{
    driver->call = (struct driven_call){.kind = kind, .claim = *claim, .verdict = verdict};
    if (kind == SUBMITTING)
        driver->call.claim.request.timeout_ns = QUADPOOL_NOWAIT;
    errno = 0;
}

void stand_in_line(struct driver *driver)
{
    struct driven_call *const call = &driver->call;
    if (!call->in_line)
        line_join(&driver->line, &driver->model, CALLER, &call->claim);
    call->in_line = true;
}

static void expect_wait(struct driver *driver)
{
    const struct driven_call *const call = &driver->call;
    expect_counts(driver, call->claim.pool,
                  (struct quadpool_stats){
                      .waits = call->kind == SUBMITTING || call->claim.request.timeout_ns > 0,
                      .fragmented = line_is_fragmented(&driver->line, &driver->model, CALLER)});
}

/* Returns whether its turn came. One that a reclaimer serves has not had to wait. */
static bool follow_wait(struct driver *driver, bool granted)
{
    const struct driven_call *const call = &driver->call;
    if (!is_under_reclaimer(driver, call->claim.pool)) {
        expect_wait(driver);
        return call->claim.request.timeout_ns > 0 && judge_first_answers(driver, granted);
    }
    if (judge_first_answers(driver, granted)) {
        driver->served_by_reclaimer += call->reclaims > 0;
        return true;
    }
    judge_giving_up(driver);
    expect_wait(driver);
    return false;
}

enum verdict end_request(struct driver *driver, bool granted)
{
    const int error = errno;
    enum verdict verdict = driver->call.verdict;
    if (verdict == MUST_WAIT || (verdict == MAY_GRANT && (!granted || driver->call.in_line))) {
        stand_in_line(driver);
        verdict = follow_wait(driver, granted) ? MUST_GRANT : MUST_WAIT;
        line_leave(&driver->line, CALLER);
    }
    driver->call.kind = NO_CALL;
    errno = error;
    return verdict;
}
