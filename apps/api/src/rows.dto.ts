import type { Row, SolveOptions } from '@hedgeset/core';
import { RULES, SCORE_TYPES, SOLVERS } from '@hedgeset/core/internal';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsArray, IsBoolean, IsIn, IsInt, IsNumber, IsOptional } from 'class-validator';

export class RowsDto {
  @ApiProperty({ type: [Object] })
  @IsArray()
  rows!: Row[];
}

export class SolveDto extends RowsDto {
  @ApiPropertyOptional({ oneOf: [{ type: 'string' }, { type: 'object' }] })
  @IsOptional()
  space?: unknown;

  @ApiProperty()
  @IsNumber()
  threshold!: number;

  @ApiPropertyOptional({ enum: RULES })
  @IsOptional()
  @IsIn(RULES)
  rule?: SolveOptions['rule'];

  @ApiPropertyOptional()
  @IsOptional()
  @IsInt()
  maxNodes?: number;

  @ApiPropertyOptional()
  @IsOptional()
  @IsBoolean()
  allowEmpty?: boolean;

  @ApiPropertyOptional({ enum: SCORE_TYPES })
  @IsOptional()
  @IsIn(SCORE_TYPES)
  scoreType?: SolveOptions['scoreType'];

  @ApiPropertyOptional({ enum: SOLVERS })
  @IsOptional()
  @IsIn(SOLVERS)
  solver?: SolveOptions['solver'];
}
