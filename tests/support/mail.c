#include "mail.h"

#include "contents.h"
#include "require.h"

#include <errno.h>

/* The first byte of a block in the mail holds its tag. */
bool swap_mail(quadpool *pool, unsigned flags, mailbox *box, void *outgoing)
{
    char *const data = atomic_exchange(box, outgoing);
    if (!data)
        return false;
    REQUIRE(!(flags & QUADPOOL_OWNED) || quadpool_adopt(pool, data) == 0);
    const size_t size = quadpool_usable_size(pool, data);
    REQUIRE_MSG(is_filled(data, size, (unsigned char)data[0] - 1U),
                "a block of %zu bytes was changed", size);
    REQUIRE_MSG(quadpool_free(pool, data) == 0, "free failed with errno %d", errno);
    return true;
}
