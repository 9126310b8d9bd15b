#pragma once

#include "core/math/ellipse.h"
