// SPDX-License-Identifier: MIT
// A C++17 memory resource that owns a pool.
#ifndef QUADPOOL_RESOURCE_HPP
#define QUADPOOL_RESOURCE_HPP

#include <quadpool.h>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <new>
#include <stdexcept>

// Any thread may use it. An allocation waits for up to the timeout, and throws std::bad_alloc
// whenever quadpool_alloc_with would fail. It must outlive the containers that use it.
class quadpool_resource : public std::pmr::memory_resource
{
  public:
    // Throws std::invalid_argument with the text of quadpool_config_error, or std::bad_alloc.
    explicit quadpool_resource(const quadpool_config &config,
                               std::int64_t timeout_ns = QUADPOOL_NOWAIT)
        : pool_(create(config)), timeout_ns_(timeout_ns)
    {
    }

    // A timeout too long to count in nanoseconds means for ever.
    template <class Rep, class Period>
    quadpool_resource(const quadpool_config &config, std::chrono::duration<Rep, Period> timeout)
        : quadpool_resource(config, saturate(timeout))
    {
    }

    quadpool_resource(const quadpool_resource &) = delete;
    quadpool_resource &operator=(const quadpool_resource &) = delete;

    ~quadpool_resource() override
    {
        quadpool_destroy(pool_);
    }

    // For any call of <quadpool.h> but quadpool_destroy.
    [[nodiscard]] quadpool *pool() const noexcept
    {
        return pool_;
    }

  protected:
    void *do_allocate(std::size_t bytes, std::size_t alignment) override
    {
        quadpool_request request{};
        request.size = bytes;
        request.alignment = alignment;
        request.timeout_ns = timeout_ns_;

        void *const block = quadpool_alloc_with(pool_, &request);
        if (block == nullptr)
            throw std::bad_alloc();
        return block;
    }

    // Destructors call this, so it cannot throw. The pool counts a bad free, or aborts if asked to.
    void do_deallocate(void *block, std::size_t /*bytes*/, std::size_t /*alignment*/) override
    {
        quadpool_free(pool_, block);
    }

    bool do_is_equal(const std::pmr::memory_resource &other) const noexcept override
    {
        return this == &other;
    }

  private:
    static quadpool *create(const quadpool_config &config)
    {
        if (const char *const error = quadpool_config_error(&config))
            throw std::invalid_argument(error);

        quadpool *const created = quadpool_create(&config);
        if (created == nullptr)
            throw std::bad_alloc();
        return created;
    }

    static std::int64_t saturate(std::chrono::duration<double, std::nano> timeout) noexcept
    {
        const double ns = std::ceil(timeout.count());

        if (ns >= static_cast<double>(QUADPOOL_FOREVER))
            return QUADPOOL_FOREVER;
        return ns > 0 ? static_cast<std::int64_t>(ns) : QUADPOOL_NOWAIT;
    }

    quadpool *const pool_;
    const std::int64_t timeout_ns_;
};

#endif // QUADPOOL_RESOURCE_HPP
