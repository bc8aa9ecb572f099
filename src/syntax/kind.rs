//! The kinds of token and node.

macro_rules! kinds {
    (
        reserved { $($reserved:ident = $word:literal,)* }
        tokens { $($token:ident = $text:literal,)* }
        nodes { $($node:ident)* }
    ) => {
        /// What a token or a node is. `grammar/incan.ungram` describes the nodes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($reserved,)*
            $($token,)*
            $($node,)*
        }

        impl Kind {
            pub(super) const ALL: &[Kind] = &[$(Kind::$reserved,)* $(Kind::$token,)* $(Kind::$node,)*];
            pub const RESERVED: &[&str] = &[$($word),*];

            /// The kind of an identifier or a reserved word.
            pub fn of_word(word: &str) -> Kind {
                match word {
                    $($word => Kind::$reserved,)*
                    "fn" => Kind::DefKw,
                    "True" => Kind::TrueKw,
                    "False" => Kind::FalseKw,
                    _ => Kind::Ident,
                }
            }

            /// How the grammar writes a token.
            pub(super) fn text(self) -> &'static str {
                match self {
                    $(Kind::$reserved => $word,)*
                    $(Kind::$token => $text,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    reserved {
        AndKw = "and", AsKw = "as", BreakKw = "break", CaseKw = "case", ClassKw = "class", ConstKw = "const",
        ContinueKw = "continue", CrateKw = "crate", DefKw = "def", ElifKw = "elif", ElseKw = "else", EnumKw = "enum",
        ExtendsKw = "extends", FalseKw = "false", ForKw = "for", FromKw = "from", IfKw = "if", ImportKw = "import",
        InKw = "in", IsKw = "is", LetKw = "let", MatchKw = "match", ModelKw = "model", MutKw = "mut",
        NewtypeKw = "newtype", NoneKw = "None", NotKw = "not", OrKw = "or", PassKw = "pass", PubKw = "pub",
        PythonKw = "python", ReturnKw = "return", RustKw = "rust", SelfKw = "self", StaticKw = "static",
        SuperKw = "super", TraitKw = "trait", TrueKw = "true", TypeKw = "type", WhileKw = "while", WithKw = "with",
        YieldKw = "yield",
    }
    tokens {
        // Identifiers, until the parser finds them where they are keywords.
        AsyncKw = "async", AwaitKw = "await", AssertKw = "assert", LoopKw = "loop", RaisesKw = "raises",

        Plus = "+", Minus = "-", Star = "*", Slash = "/", SlashSlash = "//", Percent = "%", StarStar = "**", At = "@",
        Amp = "&", Pipe = "|", Caret = "^", Tilde = "~", Shl = "<<", Shr = ">>", PipeForward = "|>",
        PipeBackward = "<|", EqEq = "==", NotEq = "!=", Lt = "<", LtEq = "<=", Gt = ">", GtEq = ">=", DotDot = "..",
        DotDotEq = "..=", Question = "?", Eq = "=", PlusEq = "+=", MinusEq = "-=", StarEq = "*=", SlashEq = "/=",
        SlashSlashEq = "//=", PercentEq = "%=", StarStarEq = "**=", AtEq = "@=", AmpEq = "&=", PipeEq = "|=",
        CaretEq = "^=", ShlEq = "<<=", ShrEq = ">>=", Arrow = "->", FatArrow = "=>", Dot = ".", ColonColon = "::",
        Colon = ":", Comma = ",", Ellipsis = "...", LParen = "(", RParen = ")", LBracket = "[", RBracket = "]",
        LBrace = "{", RBrace = "}",

        Ident = "ident", Int = "int", Float = "float", Decimal = "decimal", Str = "string", Bytes = "bytes",
        FStart = "f_start", FText = "f_text", FEnd = "f_end", HoleStart = "hole_start", FormatSpec = "format_spec",
        HoleEnd = "hole_end", Unterminated = "unterminated", Unknown = "unknown", Whitespace = "whitespace",
        Comment = "comment", Newline = "newline", Indent = "indent", Dedent = "dedent", Eof = "eof",
    }
    nodes {
        SourceFile Refused Docstring TestsBlock When Import FromImport ModulePath Version Features ImportItem Rename
        Decorator Function Receiver Param TypeParam TypeDecl Extends Adopts Field Metadata Variant Alias ValueDecl
        Path PathType NoneType ParenType TupleType FunctionType ReturnType RefusedType Block ExprStmt Assign Update
        While For Return Break Continue Pass Yield Assert Literal StringExpr Hole NameExpr SuperExpr ParenExpr
        TupleExpr ListExpr SetExpr DictExpr Entry Comprehension ForClause Guard MemberExpr SubscriptExpr SliceExpr
        SliceStop SliceStep CallExpr Arg TryExpr AwaitExpr UnaryExpr BinaryExpr CompareExpr Comparison IsExpr LetExpr
        RangeExpr ConditionalExpr Closure IfExpr Branch MatchExpr Arm LoopExpr RefusedExpr LiteralPat PathPat PatArg
        ParenPat TuplePat OrPat Skipped
    }
}

impl Kind {
    pub fn is_reserved(self) -> bool {
        (self as usize) < Self::RESERVED.len()
    }

    /// Whether the token is a name where reserved words are names too, as after a `.`.
    pub fn is_word(self) -> bool {
        self == Kind::Ident || self.is_reserved()
    }

    pub fn is_trivia(self) -> bool {
        matches!(self, Kind::Whitespace | Kind::Comment)
    }

    pub fn is_separator(self) -> bool {
        matches!(self, Kind::Dot | Kind::ColonColon)
    }

    pub fn is_opener(self) -> bool {
        matches!(self, Kind::LParen | Kind::LBracket | Kind::LBrace)
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Kind::RParen | Kind::RBracket | Kind::RBrace)
    }

    /// Whether the token is an operator such as `+=`.
    pub fn is_update(self) -> bool {
        (Kind::PlusEq as u8..=Kind::ShrEq as u8).contains(&(self as u8))
    }

    /// The bracket that closes this one.
    pub(super) fn closer(self) -> Kind {
        match self {
            Kind::LParen => Kind::RParen,
            Kind::LBracket => Kind::RBracket,
            _ => Kind::RBrace,
        }
    }
}
