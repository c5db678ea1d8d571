// SPDX-License-Identifier: MIT
// C++17 memory resources: one that owns a pool, and one that borrows it.
#ifndef QUADPOOL_RESOURCE_HPP
#define QUADPOOL_RESOURCE_HPP

#include <quadpool.h>

#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <new>
#include <stdexcept>

// There was no room, at once or within the timeout. A later request may succeed.
class quadpool_full_error : public std::bad_alloc
{
  public:
    const char *what() const noexcept override
    {
        return "the pool is full";
    }
};

// The pool is closed, or closed during the wait.
class quadpool_closed_error : public std::bad_alloc
{
  public:
    const char *what() const noexcept override
    {
        return "the pool is closed";
    }
};

// Any thread may use it. An allocation waits for up to the timeout. It throws one of the above, or
// a plain std::bad_alloc if even the empty pool could not serve it. It must outlive the containers
// that use it. Resources over one pool compare equal; without RTTI, each equals only itself.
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
        return allocate_or_throw(pool_, bytes, alignment, timeout_ns_);
    }

    // Destructors call this, so it cannot throw. The pool counts a bad free, or aborts if asked to.
    void do_deallocate(void *block, std::size_t /*bytes*/, std::size_t /*alignment*/) override
    {
        quadpool_free(pool_, block);
    }

    bool do_is_equal(const std::pmr::memory_resource &other) const noexcept override
    {
        return this == &other || is_over(other, pool_);
    }

  private:
    friend class quadpool_borrowed_resource;

    static bool is_over(const std::pmr::memory_resource &resource, const quadpool *pool) noexcept;

    static void *allocate_or_throw(quadpool *pool, std::size_t bytes, std::size_t alignment,
                                   std::int64_t timeout_ns, int priority = 0,
                                   std::size_t keep_free = 0)
    {
        quadpool_request request{};
        request.size = bytes;
        request.alignment = alignment;
        request.keep_free = keep_free;
        request.timeout_ns = timeout_ns;
        request.priority = priority;

        if (void *const block = quadpool_alloc_with(pool, &request))
            return block;
        if (errno == ENOMEM || errno == ETIMEDOUT)
            throw quadpool_full_error();
        if (errno == ECANCELED)
            throw quadpool_closed_error();
        throw std::bad_alloc();
    }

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

    // Add no field: object files that were built with an older header share this class's code.
    quadpool *const pool_;
    const std::int64_t timeout_ns_;
};

// As quadpool_resource, over a pool that it does not own and that must outlive its use. Every
// allocation has the priority and keep_free of a quadpool_request.
class quadpool_borrowed_resource : public std::pmr::memory_resource
{
  public:
    // Throws std::invalid_argument if the pool is null.
    explicit quadpool_borrowed_resource(quadpool *borrowed,
                                        std::int64_t timeout_ns = QUADPOOL_NOWAIT, int priority = 0,
                                        std::size_t keep_free = 0)
        : pool_(borrowed), timeout_ns_(timeout_ns), priority_(priority), keep_free_(keep_free)
    {
        if (borrowed == nullptr)
            throw std::invalid_argument("the pool is null");
    }

    template <class Rep, class Period>
    quadpool_borrowed_resource(quadpool *borrowed, std::chrono::duration<Rep, Period> timeout,
                               int priority = 0, std::size_t keep_free = 0)
        : quadpool_borrowed_resource(borrowed, quadpool_resource::saturate(timeout), priority,
                                     keep_free)
    {
    }

    quadpool_borrowed_resource(const quadpool_borrowed_resource &) = delete;
    quadpool_borrowed_resource &operator=(const quadpool_borrowed_resource &) = delete;

    [[nodiscard]] quadpool *pool() const noexcept
    {
        return pool_;
    }

  protected:
    void *do_allocate(std::size_t bytes, std::size_t alignment) override
    {
        return quadpool_resource::allocate_or_throw(pool_, bytes, alignment, timeout_ns_, priority_,
                                                    keep_free_);
    }

    void do_deallocate(void *block, std::size_t /*bytes*/, std::size_t /*alignment*/) override
    {
        quadpool_free(pool_, block);
    }

    bool do_is_equal(const std::pmr::memory_resource &other) const noexcept override
    {
        return this == &other || quadpool_resource::is_over(other, pool_);
    }

  private:
    quadpool *const pool_;
    const std::int64_t timeout_ns_;
    const int priority_;
    const std::size_t keep_free_;
};

inline bool quadpool_resource::is_over([[maybe_unused]] const std::pmr::memory_resource &resource,
                                       [[maybe_unused]] const quadpool *pool) noexcept
{
#ifdef __cpp_rtti
    if (const auto *const owner = dynamic_cast<const quadpool_resource *>(&resource))
        return owner->pool() == pool;
    if (const auto *const borrower = dynamic_cast<const quadpool_borrowed_resource *>(&resource))
        return borrower->pool() == pool;
#endif
    return false;
}

#endif // QUADPOOL_RESOURCE_HPP
