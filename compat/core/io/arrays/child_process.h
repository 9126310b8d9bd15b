#pragma once

#include "core/platform/child_process.h"
