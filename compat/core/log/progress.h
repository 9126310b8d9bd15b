#pragma once

#include "core/platform/progress.h"
