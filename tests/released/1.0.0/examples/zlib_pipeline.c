/* A reader feeds an endless stream to threads that compress it. Only the pool holds the reader
 * back, and closing the pool stops everyone.
 *
 * A worker that holds a chunk needs two more blocks to finish. If the reader leaves one block for
 * each worker and one more, some worker always gets both. keep_free counts bytes in any pieces,
 * so all blocks have one size: then every free piece is of use. */
#include "config.h"

#include "sweep.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { WORKERS = 4, CHUNKS_WANTED = 100, BLOCK = 256 << 10, TEXT = 240 << 10 };
enum { WINDOW_BITS = 12, MEMORY_LEVEL = 5 }; /* zlib's state must fit in a block */

struct chunk {
    uLong crc;
    unsigned char text[TEXT];
};

struct pipeline {
    quadpool *pool;
    int queue[2]; /* a pipe of pointers to chunks */
    atomic_int done;
    atomic_bool failed;
};

/* Deals one block out to zlib, so that a worker never waits inside zlib. */
struct arena {
    unsigned char *block;
    size_t used;
};

static void *arena_alloc(void *opaque, uInt count, uInt size)
{
    struct arena *const arena = opaque;
    const size_t length = ((size_t)count * size + 63) / 64 * 64;

    if (length > BLOCK - arena->used)
        return NULL;
    arena->used += length;
    return arena->block + arena->used - length;
}

static void arena_free(void *opaque, void *piece)
{
    (void)opaque;
    (void)piece;
}

/* Compresses a chunk, then proves the output right by expanding it over the input. */
static bool round_trip(struct chunk *chunk, void *packed, void *state)
{
    struct arena arena = {.block = state};
    z_stream z = {.zalloc = arena_alloc, .zfree = arena_free, .opaque = &arena};

    if (deflateInit2(&z, 1, Z_DEFLATED, WINDOW_BITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
        return false;
    z.next_in = chunk->text;
    z.avail_in = TEXT;
    z.next_out = packed;
    z.avail_out = BLOCK;
    if (deflate(&z, Z_FINISH) != Z_STREAM_END || deflateEnd(&z) != Z_OK)
        return false;

    memset(chunk->text, 0, TEXT);
    arena.used = 0;
    z.next_in = packed;
    z.avail_in = BLOCK - z.avail_out;
    z.next_out = chunk->text;
    z.avail_out = TEXT;
    return inflateInit(&z) == Z_OK && inflate(&z, Z_FINISH) == Z_STREAM_END &&
           inflateEnd(&z) == Z_OK && crc32(0, chunk->text, TEXT) == chunk->crc;
}

static void *work(void *arg)
{
    struct pipeline *const line = arg;
    void *chunk;

    while (read(line->queue[0], &chunk, sizeof chunk) == (ssize_t)sizeof chunk) {
        void *const packed = quadpool_alloc(line->pool, BLOCK, QUADPOOL_FOREVER);
        void *const state = packed ? quadpool_alloc(line->pool, BLOCK, QUADPOOL_FOREVER) : NULL;

        if (state && round_trip(chunk, packed, state))
            line->done++;
        else if (state || errno != ECANCELED)
            line->failed = true;
        if (line->failed || line->done >= CHUNKS_WANTED)
            quadpool_close(line->pool);
        quadpool_free(line->pool, state);
        quadpool_free(line->pool, packed);
        quadpool_free(line->pool, chunk);
    }
    return NULL;
}

/* Returns the errno that ended the stream. */
static int feed(const struct pipeline *line)
{
    const struct quadpool_request request = {
        .size = BLOCK,
        .keep_free = (size_t)(WORKERS + 1) * BLOCK,
        .timeout_ns = QUADPOOL_FOREVER,
    };

    for (unsigned serial = 0;; serial++) {
        void *const block = quadpool_alloc_with(line->pool, &request);
        struct chunk *const chunk = block;

        if (!block)
            return errno;
        for (unsigned i = 0; i < TEXT; i++)
            chunk->text[i] = (unsigned char)('a' + (serial + i / 7) * (i % 61) % 26);
        chunk->crc = crc32(0, chunk->text, TEXT);
        if (write(line->queue[1], &block, sizeof block) != (ssize_t)sizeof block) {
            quadpool_free(line->pool, block);
            return EPIPE;
        }
    }
}

static enum outcome run_pipeline(quadpool *pool)
{
    struct pipeline line = {.pool = pool};
    pthread_t workers[WORKERS];

    if (pipe(line.queue) != 0)
        return WRONG;
    for (int i = 0; i < WORKERS; i++) {
        if (pthread_create(&workers[i], NULL, work, &line) != 0) {
            fputs("cannot start a thread\n", stderr);
            exit(EXIT_FAILURE);
        }
    }
    const int ending = feed(&line);

    close(line.queue[1]);
    const bool drained = quadpool_drain(pool, QUADPOOL_FOREVER) == 0;

    for (int i = 0; i < WORKERS; i++)
        pthread_join(workers[i], NULL);
    close(line.queue[0]);

    /* A pool with no room for a chunk beside the reserve says so at once, and does not hang. */
    if (ending == E2BIG)
        return OUT_OF_MEMORY;
    const bool complete = ending == ECANCELED && line.done >= CHUNKS_WANTED;

    return complete && drained && !line.failed ? RIGHT_ANSWER : WRONG;
}

int main(void)
{
    return sweep(run_pipeline);
}
