#pragma once

#include "core/metrics/verdict.h"
