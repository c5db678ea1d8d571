/* An echo server on libuv, with all of its buffers in a pool. When the pool is full, a connection
 * takes a ticket and stops reading, so that the kernel holds its client back.
 *
 * The clients share the loop. They read no echo until the server has come to a halt. A server for
 * strangers would also limit the chunks of each connection, or one could take them all. */
#include "config.h"

#include <errno.h>
#include <quadpool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <uv.h>

enum { CONNECTIONS = 8, MESSAGE = 1 << 20, BLOCK = 16 << 10, BLOCKS = 12, MOST_TURNS = 10000 };

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

#define CALL(call) require((call) == 0, #call)

/* ---- The server ------------------------------------------------------------------- */

struct chunk {
    char bytes[BLOCK - sizeof(uv_write_t)]; /* first, so that a buffer's base is its chunk */
    uv_write_t write;
};

struct connection {
    uv_pipe_t pipe;
    uv_async_t room;
    uv_shutdown_t shutdown;
    struct quadpool_ticket ticket;
};

static quadpool *pool;
static unsigned held, reads, pauses, resumptions; /* only for the checks */

static uv_buf_t buffer_in(struct chunk *chunk)
{
    require(quadpool_contains(pool, chunk) && ++held <= BLOCKS, "the cap holds");
    return uv_buf_init(chunk->bytes, sizeof chunk->bytes);
}

static void release(struct chunk *chunk)
{
    held -= chunk != NULL;
    CALL(quadpool_free(pool, chunk));
}

static void on_alloc(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    static const struct quadpool_request request = {.size = sizeof(struct chunk)};
    struct connection *const connection = handle->data;
    struct chunk *const chunk = quadpool_submit(pool, &request, &connection->ticket);

    (void)suggested;
    require(chunk || errno == EINPROGRESS, "a request is granted or queued");
    /* libuv cannot stop reading from here. An empty buffer gives on_read UV_ENOBUFS. */
    *buffer = chunk ? buffer_in(chunk) : uv_buf_init(NULL, 0);
}

static void on_written(uv_write_t *request, int status)
{
    CALL(status);
    release(request->data);
}

static void on_shutdown(uv_shutdown_t *request, int status)
{
    struct connection *const connection = request->handle->data;

    CALL(status);
    /* A connection that is dropped early may still have a ticket, which must not wake it. */
    quadpool_withdraw(pool, &connection->ticket);
    uv_close((uv_handle_t *)&connection->room, NULL);
    uv_close((uv_handle_t *)&connection->pipe, NULL);
}

static void on_read(uv_stream_t *stream, ssize_t length, const uv_buf_t *buffer)
{
    struct connection *const connection = stream->data;
    struct chunk *const chunk = (void *)buffer->base;

    reads++;
    if (length > 0) {
        const uv_buf_t echo = uv_buf_init(chunk->bytes, (unsigned)length);

        chunk->write.data = chunk;
        CALL(uv_write(&chunk->write, stream, &echo, 1, on_written));
        return;
    }
    release(chunk);
    if (length == UV_ENOBUFS) {
        pauses++;
        CALL(uv_read_stop(stream));
    } else if (length < 0) {
        CALL(uv_shutdown(&connection->shutdown, stream, on_shutdown));
    }
}

/* Runs in whichever thread frees, with the pool locked, so it only tells the loop. */
static void wake(struct quadpool_ticket *ticket)
{
    uv_async_send(ticket->arg);
}

static void on_room(uv_async_t *room)
{
    struct connection *const connection = room->data;
    uv_stream_t *const stream = (uv_stream_t *)&connection->pipe;
    struct chunk *const chunk = quadpool_collect(pool, &connection->ticket);
    uv_os_fd_t fd;

    require(chunk != NULL, "a ticket that was woken has its block");
    resumptions++;
    CALL(uv_read_start(stream, on_alloc, on_read));
    CALL(uv_fileno((uv_handle_t *)stream, &fd));

    /* Use the chunk now or give it back: kept for the next read, it could idle with its client.
     * If the stream has ended, libuv will find that out. */
    const uv_buf_t buffer = buffer_in(chunk);
    const ssize_t length = read(fd, buffer.base, buffer.len);

    on_read(stream, length > 0 ? length : 0, &buffer);
}

static void serve(uv_loop_t *loop, struct connection *connection, int fd)
{
    CALL(uv_pipe_init(loop, &connection->pipe, 0));
    CALL(uv_pipe_open(&connection->pipe, fd));
    CALL(uv_async_init(loop, &connection->room, on_room));
    connection->pipe.data = connection->room.data = connection;
    connection->ticket = (struct quadpool_ticket){.wake = wake, .arg = &connection->room};
    CALL(uv_read_start((uv_stream_t *)&connection->pipe, on_alloc, on_read));
}

/* ---- The clients ------------------------------------------------------------------ */

struct client {
    uv_pipe_t pipe;
    uv_write_t write;
    uv_shutdown_t shutdown;
    size_t echoed;
    char message[MESSAGE];
    char inbox[BLOCK];
};

static void lend_inbox(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    struct client *const client = handle->data;

    (void)suggested;
    *buffer = uv_buf_init(client->inbox, sizeof client->inbox);
}

static void on_echo(uv_stream_t *stream, ssize_t length, const uv_buf_t *buffer)
{
    struct client *const client = stream->data;

    if (length < 0) {
        uv_close((uv_handle_t *)stream, NULL);
        return;
    }
    require((size_t)length <= MESSAGE - client->echoed &&
                memcmp(buffer->base, client->message + client->echoed, (size_t)length) == 0,
            "the echo is what was sent");
    client->echoed += (size_t)length;
}

static void send_message(uv_loop_t *loop, struct client *client, int fd)
{
    static uint32_t noise;
    const uv_buf_t all = uv_buf_init(client->message, MESSAGE);

    for (size_t i = 0; i < MESSAGE; i++) {
        noise = noise * 1664525 + 1013904223;
        client->message[i] = (char)(noise >> 25);
    }
    CALL(uv_pipe_init(loop, &client->pipe, 0));
    CALL(uv_pipe_open(&client->pipe, fd));
    client->pipe.data = client;
    CALL(uv_write(&client->write, (uv_stream_t *)&client->pipe, &all, 1, NULL));
    CALL(uv_shutdown(&client->shutdown, (uv_stream_t *)&client->pipe, NULL));
}

/* ---- The checks ------------------------------------------------------------------- */

static struct quadpool_stats stats(void)
{
    struct quadpool_stats now;

    quadpool_get_stats(pool, &now);
    return now;
}

/* Turns the loop until every connection waits, none is called, and no timer is set. A server that
 * polled for memory would never get there. */
static void run_until_halted(uv_loop_t *loop)
{
    for (int turn = 0; turn < MOST_TURNS; turn++) {
        const unsigned before = reads;

        uv_run(loop, UV_RUN_NOWAIT);
        if (stats().waiting == CONNECTIONS && reads == before && uv_backend_timeout(loop) == -1)
            return;
    }
    require(false, "the server sleeps while the pool is full");
}

int main(void)
{
    static struct connection connections[CONNECTIONS];
    static struct client clients[CONNECTIONS];
    const struct quadpool_config config = {.capacity = (size_t)BLOCKS * BLOCK};
    uv_loop_t loop;

    pool = quadpool_create(&config);
    require(pool != NULL, "the pool is made");
    CALL(uv_loop_init(&loop));
    for (int i = 0; i < CONNECTIONS; i++) {
        const int little = 2 * BLOCK; /* or the kernel might take a whole echo off the server */
        int ends[2];

        CALL(socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
        CALL(setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &little, sizeof little));
        serve(&loop, &connections[i], ends[0]);
        send_message(&loop, &clients[i], ends[1]);
    }

    run_until_halted(&loop);
    require(held == BLOCKS && stats().used == config.capacity, "the pool is full");

    for (int i = 0; i < CONNECTIONS; i++)
        CALL(uv_read_start((uv_stream_t *)&clients[i].pipe, lend_inbox, on_echo));
    CALL(uv_run(&loop, UV_RUN_DEFAULT));
    CALL(uv_loop_close(&loop));

    for (int i = 0; i < CONNECTIONS; i++)
        require(clients[i].echoed == MESSAGE, "every byte arrives");
    require(stats().peak == config.capacity, "the cap holds");
    require(stats().waits == pauses && resumptions == pauses && stats().refusals == 0,
            "each pause costs one ticket and one wake");
    CALL(quadpool_drain(pool, QUADPOOL_NOWAIT));
    quadpool_destroy(pool);

    printf("echoed %d KiB through a pool of %zu KiB, with %u pauses\n",
           CONNECTIONS * (MESSAGE >> 10), config.capacity >> 10, pauses);
    return EXIT_SUCCESS;
}
