/* SPDX-License-Identifier: MIT */
/* libFuzzer harness for the trace reader: any bytes give either a trace that can be replayed,
 * or an error that is fit to print. */
#include "config.h"

#include "support/fail.h"
#include "trace/trace.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void check_trace(const struct trace *trace)
{
    struct {
        bool live;
        uint64_t size;
    } *const slots = allocate(trace->slot_count, sizeof *slots);
    uint64_t live = 0;
    uint64_t peak = 0;

    for (size_t i = 0; i < trace->op_count; i++) {
        const struct op *const op = &trace->ops[i];
        require(op->slot < trace->slot_count && op->size <= trace->largest_request);
        require(slots[op->slot].live == (op->kind != OP_ALLOC));

        live += op->size - slots[op->slot].size;
        peak = live > peak ? live : peak;
        slots[op->slot].live = op->kind != OP_FREE;
        slots[op->slot].size = op->size;
    }
    require(trace->op_count > 0 && peak == trace->peak_bytes);
    free(slots);

    size_t end = 0;
    for (size_t i = 0; i < trace->turns.count; i++) {
        const struct turn *const turn = &trace->turns.each[i];
        require(turn->end > end && turn->thread < trace->turns.thread_count);
        end = turn->end;
    }
    require(end == trace->op_count);
}

static void check_error(const struct trace_error *error, size_t size)
{
    require(error->line >= 1 && error->line <= size && error->cause[0] != '\0');
    for (const char *c = error->cause; *c != '\0'; c++)
        require(*c >= ' ' && *c <= '~');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0; /* fmemopen may refuse it */

    void *const copy = memcpy(allocate(size, 1), data, size);
    FILE *const file = fmemopen(copy, size, "r");
    require(file != NULL);

    struct trace trace;
    struct trace_error error;
    if (trace_read(file, &trace, &error))
        check_trace(&trace);
    else
        check_error(&error, size);

    trace_free(&trace);
    fclose(file);
    free(copy);
    return 0;
}
