/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "trace/trace.h"

#include "support/fail.h"
#include "support/text.h"
#include "trace/idmap.h"
#include "trace/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FIRST_VERSION "1"

enum { THREAD_LINE = OP_FREE + 1 };

static const struct {
    const char *letter;
    const char *form;
    size_t field_count;
} syntax[] = {
    [OP_ALLOC] = {"a", "a ID SIZE", 3},
    [OP_RESIZE] = {"r", "r ID NEWSIZE", 3},
    [OP_FREE] = {"f", "f ID", 2},
    [THREAD_LINE] = {"t", "t THREAD", 2},
};

struct reader {
    struct trace *trace;
    struct trace_error *error;
    struct line line;
    struct idmap ids;
    uint64_t *sizes; /* by slot */
    uint64_t live_bytes;
    bool first_version; /* the last version line has named it */
    struct idmap threads;
    uint64_t thread; /* as the last t line has named it */
};

PRINTF_LIKE(2) static bool reject(struct reader *reader, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->error->cause, sizeof reader->error->cause, format, arguments);
    va_end(arguments);
    reader->error->line = reader->line.number;
    return false;
}

/* The version line is the signature and one word that starts with a digit. */
static bool read_comment(struct reader *reader)
{
    const struct line *const line = &reader->line;
    const char *const version = line->fields[1];
    if (line->field_count != 2 || strcasecmp(line->fields[0], TRACE_SIGNATURE) != 0 ||
        strspn(version, "0123456789") == 0)
        return true;

    reader->thread = 0; /* another file may have been joined on here */
    reader->first_version = strcmp(version, FIRST_VERSION) == 0;
    return reader->first_version || strcmp(version, TRACE_VERSION) == 0 ||
           reject(reader, "the trace has format version %s; this program reads versions %s and %s",
                  version, FIRST_VERSION, TRACE_VERSION);
}

static bool read_number(struct reader *reader, size_t field, const char *what, uint64_t *value)
{
    const char *const text = reader->line.fields[field];
    return parse_integer(text, value) ||
           reject(reader, "bad number '%s': the %s must be a whole number from 0 to 2^64 - 1", text,
                  what);
}

static bool assign_slot(struct reader *reader, uint64_t id, struct op *op)
{
    const char *const typed = reader->line.fields[1];

    op->slot = idmap_find(&reader->ids, id);
    if (op->kind != OP_ALLOC)
        return op->slot != NO_SLOT ||
               reject(reader, "unknown ID %s: it was never allocated, or is already freed", typed);
    if (op->slot != NO_SLOT)
        return reject(reader, "ID %s is already live", typed);

    op->slot = idmap_add(&reader->ids, id);
    if (op->slot == reader->trace->slot_count) {
        reader->sizes = grow(reader->sizes, op->slot, sizeof *reader->sizes);
        reader->sizes[reader->trace->slot_count++] = 0;
    }
    return true;
}

static bool append(struct reader *reader, struct op op)
{
    struct trace *const trace = reader->trace;

    reader->live_bytes -= reader->sizes[op.slot];
    if (__builtin_add_overflow(reader->live_bytes, op.size, &reader->live_bytes))
        return reject(reader, "the live blocks add up to 2^64 bytes or more");
    reader->sizes[op.slot] = op.size;
    if (op.kind == OP_FREE)
        idmap_remove(&reader->ids, op.slot);

    if (reader->live_bytes > trace->peak_bytes)
        trace->peak_bytes = reader->live_bytes;
    if (op.size > trace->largest_request)
        trace->largest_request = op.size;
    trace->ops = grow(trace->ops, trace->op_count, sizeof *trace->ops);
    trace->ops[trace->op_count++] = op;

    const uint32_t thread = idmap_find(&reader->threads, reader->thread);
    turns_add(&trace->turns,
              thread != NO_SLOT ? thread : idmap_add(&reader->threads, reader->thread));
    return true;
}

static bool read_thread(struct reader *reader)
{
    if (reader->first_version)
        return reject(reader, "a t line needs format version %s, but the trace says that it has %s",
                      TRACE_VERSION, FIRST_VERSION);
    return read_number(reader, 1, "thread", &reader->thread);
}

static bool reject_unknown(struct reader *reader)
{
    const char *const other = line_other_format(&reader->line);
    if (other != NULL)
        return reject(reader, "%s", other);
    return reject(reader, "unknown operation '%s': expected a, r, f or t, then a space",
                  reader->line.fields[0]);
}

static bool read_op(struct reader *reader)
{
    const struct line *const line = &reader->line;

    if (line->holds_mark && line_other_format(line) == NULL)
        return reject(reader, "a byte-order mark stands inside the line; if files were joined "
                              "here, end the first with a line break");

    size_t kind = 0;
    while (kind < COUNT_OF(syntax) && strcasecmp(line->fields[0], syntax[kind].letter) != 0)
        kind++;
    if (kind == COUNT_OF(syntax))
        return reject_unknown(reader);
    if (strlen(line->fields[line->field_count - 1]) == FIELD_ROOM - 1 &&
        line->field_count < syntax[kind].field_count)
        return reject(reader, "bad number '%s': it is too long", line->fields[1]);
    if (line->field_count != syntax[kind].field_count)
        return reject(reader, "too %s fields: expected '%s'",
                      line->field_count < syntax[kind].field_count ? "few" : "many",
                      syntax[kind].form);
    if (kind == THREAD_LINE)
        return read_thread(reader);

    struct op op = {.kind = (enum op_kind)kind};
    uint64_t id = 0;
    return read_number(reader, 1, "ID", &id) &&
           (op.kind == OP_FREE || read_number(reader, 2, "size", &op.size)) &&
           assign_slot(reader, id, &op) && append(reader, op);
}

static bool read_lines(struct reader *reader, FILE *file)
{
    struct lines lines = {.file = file};
    while (lines_next(&lines, &reader->line)) {
        if (reader->line.field_count == 0)
            continue;
        if (!(reader->line.comment ? read_comment(reader) : read_op(reader)))
            return false;
    }
    if (ferror(file))
        return reject(reader, "%s", strerror(errno));
    return reader->trace->op_count > 0 || reject(reader, "the trace has no operations");
}

bool trace_read(FILE *file, struct trace *trace, struct trace_error *error)
{
    struct reader reader = {.trace = trace, .error = error, .line.number = 1};

    *trace = (struct trace){0};
    const bool good = read_lines(&reader, file);
    idmap_free(&reader.ids);
    idmap_free(&reader.threads);
    free(reader.sizes);
    if (good)
        turns_reuse_threads(&trace->turns);
    else
        trace_free(trace);
    return good;
}

struct trace trace_load(const char *path)
{
    const bool piped = strcmp(path, "-") == 0;
    const char *const name = piped ? "(stdin)" : path;
    FILE *const file = piped ? stdin : fopen(path, "rb");
    if (file == NULL)
        fail("%s: %s", path, strerror(errno));

    struct trace trace;
    struct trace_error error;
    if (!trace_read(file, &trace, &error))
        fail("%s:%" PRIu64 ": %s", name, error.line, error.cause);
    if (!piped)
        fclose(file);

    const char *const slash = strrchr(name, '/');
    trace.name = printable(slash != NULL ? slash + 1 : name);
    return trace;
}

void trace_free(struct trace *trace)
{
    free(trace->name);
    free(trace->ops);
    free(trace->turns.each);
    *trace = (struct trace){0};
}

uint32_t traces_most_threads(const struct traces *traces)
{
    uint32_t most = 0;
    for (size_t i = 0; i < traces->count; i++) {
        if (traces->each[i].turns.thread_count > most)
            most = traces->each[i].turns.thread_count;
    }
    return most;
}
