#pragma once

#include "core/platform/atomic_file.h"
