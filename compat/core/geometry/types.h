#pragma once

#include "core/math/types.h"
