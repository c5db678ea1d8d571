/* libFuzzer's entry point: the input chooses a configuration, and then the calls. */
#include "support/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0)
        drive_any_config(&(struct choices){.bytes = data, .left = size}, SIZE_MAX);
    return 0;
}
