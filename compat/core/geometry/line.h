#pragma once

#include "core/math/line.h"
