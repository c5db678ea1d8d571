#include "config.h"

#include "bell.h"

#include "require.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <quadpool.h>
#include <unistd.h>

void bell_open(struct bell *bell)
{
    REQUIRE_MSG(pipe(bell->ends) == 0, "no pipe: errno %d", errno);
    REQUIRE(fcntl(bell->ends[1], F_SETFL, O_NONBLOCK) == 0);
}

void bell_close(const struct bell *bell)
{
    close(bell->ends[0]);
    close(bell->ends[1]);
}

void bell_ring(const struct bell *bell)
{
    REQUIRE(write(bell->ends[1], "", 1) == 1);
}

/* ThreadSanitizer loses track of a thread that is cancelled inside poll. */
bool bell_wait(const struct bell *bell, int64_t timeout_ns)
{
    const int timeout_ms =
        timeout_ns == QUADPOOL_FOREVER ? -1 : (int)(timeout_ns / QUADPOOL_MSEC(1));
    int state, ready;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    do
        ready = poll(&(struct pollfd){.fd = bell->ends[0], .events = POLLIN}, 1, timeout_ms);
    while (ready == -1 && errno == EINTR);
    REQUIRE(ready == 0 || (ready == 1 && read(bell->ends[0], &(char){0}, 1) == 1));
    pthread_setcancelstate(state, &state);
    return ready == 1;
}
