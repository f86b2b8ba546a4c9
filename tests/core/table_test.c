#include "../support/test.h"

#include <stdio.h>

TEST(table, numbers_keys_in_order_of_arrival)
{
    lode_table table = {0};
    char key[16];
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < 5000; i++) {
            uint32_t id = LODE_NONE;
            size_t size = (size_t)snprintf(key, sizeof key, "k%u", i);
            REQUIRE_OK(lode_table_add(&table, key, size, &id));
            REQUIRE(id == i && lode_table_key_size(&table, id) == size);
            REQUIRE(strcmp(lode_table_key(&table, id), key) == 0);
        }
    }
    CU_ASSERT_EQUAL(table.count, 5000);
    CU_ASSERT_EQUAL(lode_table_find(&table, "k17", 3), 17);
    CU_ASSERT_EQUAL(lode_table_find(&table, "", 0), LODE_NONE);
    lode_table_clear(&table);
    CU_ASSERT_EQUAL(lode_table_find(&table, "k17", 3), LODE_NONE);
    lode_table_free(&table);
}
