#include "formats.h"

/* Readers are asked in this order, so those that know their format by keywords come first. */
LODE_PLUGIN("formats", PACKAGE_VERSION, &sdf_reader.base, &gspan_reader.base, &subdue_reader.base,
            &jsonl_reader.base, &smiles_reader.base, &tu_reader.base, &edges_reader.base,
            &fimi_reader.base, &jsonl_writer.base, &table_writer.base, &gspan_writer.base,
            &csv_writer.base, &dot_writer.base, &graphml_writer.base, &smarts_writer.base,
            &info_command.base, &convert_command.base);
