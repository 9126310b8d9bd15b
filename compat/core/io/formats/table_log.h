#pragma once

#include "core/io/tables/table_log.h"
