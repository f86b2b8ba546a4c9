#include "formats.h"

/* Readers are asked in this order, so those that know their format by keywords come first. */
LODE_PLUGIN("formats", "0.1.0", &gspan_reader.base, &subdue_reader.base, &jsonl_reader.base,
            &fimi_reader.base, &jsonl_writer.base, &table_writer.base, &gspan_writer.base,
            &info_command.base);
