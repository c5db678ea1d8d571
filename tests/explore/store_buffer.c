#include "store_buffer.h"

#include <string.h>

uint64_t memory_read(uintptr_t address, size_t size)
{
    uint64_t value = 0;

    if (size == sizeof value) {
        memcpy(&value, (const void *)address, sizeof value);
        return value;
    }
    /* Both supported processors are little-endian. */
    for (size_t byte = 0; byte < size; byte++)
        value |= (uint64_t)((const uint8_t *)address)[byte] << 8 * byte;
    return value;
}

void memory_write(uintptr_t address, size_t size, uint64_t value)
{
    memcpy((void *)address, &value, size);
}

bool buffer_add(struct store_buffer *buffer, struct store store)
{
    if (buffer->length == BUFFER_STORES)
        return false;
    store.value &= UINT64_MAX >> (64 - 8 * store.size);
    buffer->stores[buffer->length++] = store;
    return true;
}

const struct store *buffer_find(const struct store_buffer *buffer, uintptr_t address)
{
    for (size_t index = buffer->length; index-- > 0;)
        if (buffer->stores[index].address == address)
            return &buffer->stores[index];
    return NULL;
}

bool buffer_may_land(const struct store_buffer *buffer, size_t index)
{
    const struct store *const store = &buffer->stores[index];

    for (size_t earlier = 0; earlier < index; earlier++)
        if (store->is_release || buffer->stores[earlier].address == store->address)
            return false;
    return true;
}

void buffer_issue_all(struct store_buffer *buffer)
{
    for (size_t index = 0; index < buffer->length; index++)
        buffer->stores[index].is_issued = true;
}

void buffer_land(struct store_buffer *buffer, size_t index)
{
    struct store *const store = &buffer->stores[index];

    memory_write(store->address, store->size, store->value);
    buffer->length--;
    memmove(store, store + 1, (buffer->length - index) * sizeof *store);
}
