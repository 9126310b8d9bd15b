#pragma once

#include "core/math/angle.h"
