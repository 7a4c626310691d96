// Decides which declaration a comment belongs to, by protoc's rules:
//
//   int32 a = 1; // trails a
//
//   // is detached, and is kept with b
//
//   // leads b
//   int32 b = 2;
//   // trails b, since an empty line follows
//
#ifndef PBX_COMPILER_COMMENTS_H
#define PBX_COMPILER_COMMENTS_H

#include "compiler/lexer.h"
#include "schema/descriptor.h"

// Sorts the comments before the lexer's token: `trailing` is for the declaration that has just ended, and the others
// are for the one that starts. They are UTF-8 with LF line ends, however the file was saved.
pbx_comments pbx_sort_comments(const pbx_proto_lexer *lexer);

#endif
