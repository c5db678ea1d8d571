#include "sharing.h"

#include "report.h"

#include <string.h>

enum { OBJECTS = 4096, WRITES = 1, LOCKED = 2, KINDS = 4 };

/* Sets of accesses, with a bit for each kind by each thread. */
struct object {
    uintptr_t address;
    unsigned made, shared;
};

static struct object objects[OBJECTS];
static bool grown;

void sharing_forget(void)
{
    memset(objects, 0, sizeof objects);
    grown = false;
}

static struct object *object_at(uintptr_t address)
{
    for (unsigned probe = 0; probe < OBJECTS; probe++) {
        struct object *const object = &objects[(address * 7 + probe) % OBJECTS];

        if (object->address == 0)
            object->address = address;
        if (object->address == address)
            return object;
    }
    give_up("there are too many atomic objects");
}

static bool conflict(unsigned a, unsigned b)
{
    return a / KINDS != b / KINDS && ((a | b) & WRITES) != 0 && (a & b & LOCKED) == 0;
}

static void learn(struct object *object, unsigned access)
{
    for (unsigned other = 0; object->made >> other != 0; other++) {
        if ((object->made >> other & 1) != 0 && conflict(access, other)) {
            grown |= (object->shared >> other & 1) == 0;
            object->shared |= 1U << other | 1U << access;
        }
    }
    object->made |= 1U << access;
}

bool sharing_note(uintptr_t address, unsigned thread, bool writes, bool locked)
{
    struct object *const object = object_at(address);
    const unsigned access = thread * KINDS + (writes ? WRITES : 0) + (locked ? LOCKED : 0);

    if ((object->made >> access & 1) == 0)
        learn(object, access);
    return (object->shared >> access & 1) != 0;
}

bool sharing_has_load(uintptr_t address, unsigned thread)
{
    return (object_at(address)->shared >> thread * KINDS & (1U | 1U << LOCKED)) != 0;
}

bool sharing_has_grown(void)
{
    const bool result = grown;

    grown = false;
    return result;
}
