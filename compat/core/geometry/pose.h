#pragma once

#include "core/math/pose.h"
