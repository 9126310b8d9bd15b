#pragma once

#include "core/io/tables/table_controls.h"
