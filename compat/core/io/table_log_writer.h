#pragma once

#include "core/io/export/table_log_writer.h"
