#pragma once

#include "core/io/tables/table_layout.h"
