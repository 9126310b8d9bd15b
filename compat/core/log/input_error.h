#pragma once

#include "core/platform/input_error.h"
