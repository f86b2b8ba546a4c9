#include "../support/test.h"

#include <stdlib.h>

TEST(array, keeps_its_contents_as_it_grows_into_huge_pages)
{
    typedef struct odd {
        uint32_t words[3];
    } odd;
    enum { COUNT = 1500000 };
    LODE_ARRAY(odd) array = {0};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < COUNT && LODE_PUSH(array, (odd){{i, 0, ~i}}) == LODE_OK;)
        i++;
    CU_ASSERT_EQUAL(LODE_RESERVE(array, SIZE_MAX / sizeof(odd) + 2), LODE_NO_MEMORY);
    CU_ASSERT_EQUAL(LODE_RESERVE(array, SIZE_MAX / sizeof(odd)), LODE_NO_MEMORY);
    while (kept < array.count && array.at[kept].words[0] == kept &&
           array.at[kept].words[2] == ~kept)
        kept++;
    CU_ASSERT_EQUAL(kept, COUNT);
    free(array.at);
}
