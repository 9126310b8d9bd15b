#pragma once

#include "core/filter/linearization.h"
