#pragma once

#include "core/checking/path/row_alignment.h"
