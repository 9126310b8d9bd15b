#pragma once

#include "core/io/text/stamp.h"
