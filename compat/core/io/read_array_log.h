#pragma once

#include "core/io/datasets/read_array_log.h"
