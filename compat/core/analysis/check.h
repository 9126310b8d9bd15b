#pragma once

#include "core/checking/check.h"
