-- The driver takes longer to encode a great earthquake's arrays than the server takes to store
-- them, so each travels as one text. U+001F ends an item and U+001E is NULL: XML can hold neither.
CREATE FUNCTION text_array(items text) RETURNS text[]
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE items WHEN '' THEN '{}'
           ELSE trim_array(string_to_array(items, E'\x1f', E'\x1e'), 1) END
$$;
