#pragma once

#include "core/tuning/tuning.h"
