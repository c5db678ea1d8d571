/* SPDX-License-Identifier: MIT */
/* Contention by tickets: each thread is an event loop with many clients. A client asks for one
 * block, and when its turn in the loop comes, holds it for a moment, frees it and asks again. */
#include "config.h"

#include "support/os.h"
#include "workloads/waiting.h"
#include "workloads/workloads.h"

#include <errno.h>

struct client {
    struct quadpool_ticket ticket; /* first, so that a wake finds its client */
    struct client *next;
    void *block; /* NULL while the ticket has not ended */
    int64_t asked_ns;
    enum phase asked_in;
};

_Static_assert(sizeof(struct client) <= CLIENT_BYTES, "the plan allows for a client");

/* The clients whose answer is ready, oldest first. A wake takes the mutex with the pool locked, so
 * no pool is called under it. */
struct loop {
    pthread_mutex_t mutex;
    pthread_cond_t stirred;
    struct client *first;
    struct client **end;
};

static void make_ready(struct quadpool_ticket *ticket)
{
    struct client *const client = (struct client *)ticket;
    struct loop *const loop = ticket->arg;

    pthread_mutex_lock(&loop->mutex);
    client->next = NULL;
    *loop->end = client;
    loop->end = &client->next;
    pthread_cond_signal(&loop->stirred);
    pthread_mutex_unlock(&loop->mutex);
}

/* Sleeps until some client is ready. */
static struct client *take_ready(struct loop *loop)
{
    pthread_mutex_lock(&loop->mutex);
    while (loop->first == NULL)
        pthread_cond_wait(&loop->stirred, &loop->mutex);

    struct client *const client = loop->first;
    loop->first = client->next;
    if (loop->first == NULL)
        loop->end = &loop->first;
    pthread_mutex_unlock(&loop->mutex);
    return client;
}

static void receive(struct worker *worker, struct client *client, void *block)
{
    if (block == NULL)
        job_abandon(OUTCOME_FAILED, "a ticket failed: %s", quadpool_strerror(errno));
    client->block = block;
    waiting_note(worker, os_now_ns() - client->asked_ns, client->asked_in,
                 crew_phase(worker->crew));
}

static void ask(struct worker *worker, struct client *client)
{
    const struct crew *const crew = worker->crew;

    worker->draw = next_draw(worker->draw);
    const struct quadpool_request request = {.size = sizes_pick(&crew->sizes, worker->draw)};
    client->block = NULL;
    client->asked_in = crew_phase(crew);
    client->asked_ns = os_now_ns();

    void *const block = quadpool_submit(crew->heap.pool, &request, &client->ticket);
    if (block == NULL && errno == EINPROGRESS)
        return;

    /* This block too is kept until its turn, or one loop alone would never fill the pool. */
    receive(worker, client, block);
    make_ready(&client->ticket);
}

/* Returns the client that it has served. */
static struct client *serve_next(struct worker *worker, struct loop *loop)
{
    const struct crew *const crew = worker->crew;
    struct client *const client = take_ready(loop);

    if (client->block == NULL)
        receive(worker, client, quadpool_collect(crew->heap.pool, &client->ticket));
    waiting_hold(client->block, crew->job.hold_ns);
    quadpool_free(crew->heap.pool, client->block);
    return client;
}

static void tickets(struct worker *worker)
{
    const uint32_t count = worker->crew->job.live;
    struct client *const clients = job_map(count, sizeof *clients);
    struct loop loop = {.end = &loop.first};

    pthread_mutex_init(&loop.mutex, NULL);
    pthread_cond_init(&loop.stirred, NULL);
    for (uint32_t i = 0; i < count; i++)
        clients[i].ticket = (struct quadpool_ticket){.wake = make_ready, .arg = &loop};

    /* No client asks before all threads have started, or its wait would include that. */
    unsigned more = crew_begin(worker);
    for (uint32_t i = 0; i < count; i++)
        ask(worker, &clients[i]);
    for (; more > 0; more = crew_next(worker, 1))
        ask(worker, serve_next(worker, &loop));

    /* The last tickets are served and not withdrawn, so that one that starved shows in full. */
    for (uint32_t i = 0; i < count; i++)
        serve_next(worker, &loop);
    pthread_cond_destroy(&loop.stirred);
    pthread_mutex_destroy(&loop.mutex);
}

workload_variants tickets_workload = {[API_POOL] = tickets};
