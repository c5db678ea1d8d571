/* SPDX-License-Identifier: MIT */
/* Fits a pool's configuration to the work, within what the options fix. */
#ifndef BENCH_GEOMETRY_H
#define BENCH_GEOMETRY_H

#include "run/options.h"
#include "trace/trace.h"

#define DEFAULT_MIN_BLOCK 16

/* A pool of at least this capacity that serves requests up to largest. A buddy gets the
 * smallest roots that do. The result may be one that the library rejects as too large. */
struct quadpool_config geometry_config(const struct options *options, const struct allocator *pool,
                                       double capacity, double largest);

/* The largest such pool whose capacity and bookkeeping together fit in so many bytes. Its
 * capacity is 0 if none does. The options fix no capacity. */
struct quadpool_config geometry_within(const struct options *options, const struct allocator *pool,
                                       double bytes, double largest);

/* Gives each of several threads a cache, unless the pool has none or the options say how many. */
void geometry_seat_threads(struct quadpool_config *config, uint32_t threads);

/* A capacity is a multiple of this. */
size_t geometry_grain(const struct quadpool_config *config);

/* What such a pool rounds a request up to, known before any pool is made. */
double geometry_block(const struct options *options, const struct allocator *pool, double size);

/* The most bytes that the trace has live at once, each request being rounded so. */
double geometry_peak(const struct options *options, const struct allocator *pool,
                     const struct trace *trace);

/* What that would be if every thread had its own peak at the same moment. A block counts for the
 * thread that gave it its size. */
double geometry_joint_peak(const struct options *options, const struct allocator *pool,
                           const struct trace *trace);

/* The capacity and the bookkeeping. */
double geometry_total(const struct quadpool_config *config);

/* Fails the run, naming the option at fault, if the library would reject any such pool. */
void geometry_check_options(const struct options *options, const struct allocator *pool);

#endif
