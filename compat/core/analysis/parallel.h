#pragma once

#include "core/platform/parallel.h"
